#include "optimization/joint_problem.h"

#include "core/cloud.h"
#include "core/statistics.h"
#include "optimization/side_measurements.h"

namespace reconstruct {
namespace {

// The graph's edges were measured from the same images as the dense residuals, so they get only a faint
// weight.
constexpr double kEdgeWeight = 0.01;

void add_weighted(const std::vector<PoseEdge>& edges, double weight, PoseGraph& graph) {
  for (const PoseEdge& edge : edges) graph.edges.emplace_back(edge).information *= weight;
}

/// One after another, as in JointState.
template <class Of>
Eigen::VectorXd stacked(size_t sensors, const Of& of) {
  JointState all{{}, Eigen::VectorXd(kernels::kTermCount * sensors)};
  for (size_t i = 0; i < sensors; ++i) all.terms_of(i) = of(i);
  return all.terms;
}

}  // namespace

JointProblem::JointProblem(DensePairs& pairs, const PoseGraph& graph, const KeyframeImages& images,
                           const OtherEdges& others)
    : pairs_(pairs), graph_(graph), images_(images), others_(others) {}

JointState JointProblem::start() const {
  return {graph_.world_from_node,
          stacked(images_.devices.size(), [&](size_t i) { return to_vector(images_.devices[i].terms); })};
}

JointProblem::Linearisation JointProblem::settle(int level, Part part, const JointState& state) {
  part_ = part;
  Linearisation at{state, pairs_.settle(level, part, state)};
  reweigh(at);
  return at;
}

void JointProblem::reweigh(const Linearisation& at) {
  const double inflation = DensePairs::inflation(at.pairs);
  weighted_.edges.clear();
  add_weighted(graph_.edges, kEdgeWeight, weighted_);
  add_weighted(others_.weighed, 1, weighted_);
  add_weighted(others_.physical, inflation, weighted_);
  if (images_.devices.empty()) return;

  const double for_terms = inflation_for_terms(inflation, pairs_.cost(at.pairs, at.pairs));
  const std::vector<TermEvidence> evidence = system_at(at).evidence(for_terms);
  prior_.centre =
      stacked(images_.devices.size(), [&](size_t i) { return to_vector(images_.devices[i].prior.centre); });
  prior_.precision = for_terms * stacked(images_.devices.size(), [&](size_t i) {
                       const SensorPrior& prior = images_.devices[i].prior;
                       return (evidence.empty() ? prior : narrowed(prior, evidence[i])).precision();
                     });
}

void JointProblem::admit(const DensePairs::Linearisation& held_out, Linearisation& at) {
  part_ = Part::kAll;
  for (size_t target = 0; target < held_out.size(); ++target) {
    DensePairs::OfTarget& all = at.pairs[target];
    const DensePairs::OfTarget& more = held_out[target];
    for (size_t i = 0; i < more.pairs.size(); ++i) {
      if (!more.pairs[i].counts()) continue;
      all.pairs[i] = more.pairs[i];
      if (!all.couplings.empty()) all.couplings[i] = more.couplings[i];
    }
    all.term_hessian += more.term_hessian;
    all.term_gradient += more.term_gradient;
  }
}

double JointProblem::cost(const Linearisation& at, const Linearisation& counted) {
  weighted_.world_from_node = at.state.world_from_node;
  double sum = pairs_.cost(at.pairs, counted.pairs) + prior_.cost(at.state.terms);
  for (const PoseEdge& edge : weighted_.edges) {
    const Vector6 error = edge_error(weighted_, edge);
    sum += error.dot(edge.information * error);
  }
  return sum;
}

SensorSystem JointProblem::system_at(const Linearisation& at) {
  weighted_.world_from_node = at.state.world_from_node;
  SensorSystem system(weighted_, at.state.terms);
  system.poses.add_edges(weighted_.edges, 1);
  pairs_.add_to(system, at.pairs);
  return system;
}

std::optional<Proposal<JointState>> JointProblem::propose(const JointState& /*state*/,
                                                          const Linearisation& at, double damping,
                                                          double length) {
  return system_at(at).propose(prior_, damping, length);
}

JointState JointProblem::without_images(const Linearisation& at) const {
  constexpr int kSteps = 3;
  PoseGraph graph = graph_;
  settle_edges(graph);
  add_weighted(others_.physical, DensePairs::inflation_of_a_pair(at.pairs), graph);
  for (int step = 0; step < kSteps && !others_.physical.empty(); ++step) {
    JointSystem system(graph);
    system.add_edges(graph.edges, 1);
    graph.world_from_node = system.solve();
  }
  return {graph.world_from_node, start().terms};
}

void JointProblem::describe(const Linearisation& at, Adjustment& adjustment) {
  constexpr int kDraws = 200;  // They give a standard deviation to 5%.
  const double inflation = DensePairs::inflation(at.pairs);
  const SensorSystem system = system_at(at);
  adjustment.pair_inflation = DensePairs::inflation_of_a_pair(at.pairs);
  adjustment.inflation = inflation;
  if (const std::optional<Eigen::MatrixXd> errors = system.draw_errors(prior_, kDraws)) {
    for (size_t keyframe = 0; keyframe < at.pairs.size(); ++keyframe) {
      const Eigen::MatrixXd own = errors->middleRows(6 * keyframe, 6);
      adjustment.covariances.emplace_back(own.lazyProduct(own.transpose()) * (inflation / kDraws));
    }
  }
  if (images_.devices.empty()) return;
  adjustment.size_change = size_change(system, at.state);
  // A term that was held may still be as large as the images allow, so this takes the physical prior.
  for (size_t i = 0; const TermEvidence& evidence :
                     system.evidence(inflation_for_terms(inflation, pairs_.cost(at.pairs, at.pairs)))) {
    adjustment.sensors[i].sigma = posterior_sigmas(images_.devices[i].prior, evidence);
    ++i;
  }
}

/// Places four pixels of each keyframe, at the depth of its scene, and compares how far all these spread.
double JointProblem::size_change(const SensorSystem& system, const JointState& state) const {
  const std::vector<int> roots = component_roots(graph_);
  const auto size_of = [&](const JointState& of) {
    std::map<int, Points> components;
    for (int keyframe = 0; keyframe < std::ssize(images_.origins); ++keyframe) {
      const kernels::Optics optics = images_.optics(of, keyframe);
      for (const auto& [x, y] : {std::pair(-1, -1), {-1, 1}, {1, -1}, {1, 1}}) {
        const kernels::Vec3 ray{x * optics.width / 4, y * optics.height / 4, 1};
        const kernels::Vec3 point = colour_point(optics, ray, depth_point(optics, ray, optics.pivot).z);
        components[roots[keyframe]].push_back(of.world_from_node[keyframe].cast<float>() *
                                              Eigen::Vector3f(point.x, point.y, point.z));
      }
    }
    double sum = 0;
    for (const auto& [root, points] : components) sum += points.size() * spread_radius(points);
    return sum;
  };
  return share(size_of({system.poses_given(state.terms), state.terms}),
               size_of({system.poses_given(prior_.centre), prior_.centre})) -
         1;
}

}  // namespace reconstruct
