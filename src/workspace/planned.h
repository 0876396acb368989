#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>

#include "core/setting.h"
#include "workspace/manifest.h"

// Values that are planned before they exist, and that know what they depend on. A step's cache key is the
// union of what its arguments depend on, so nobody lists that by hand.
namespace reconstruct {

struct Dependencies {
  std::set<std::string> inputs;  ///< The names of earlier steps, and of inputs that the user gave.
  NamedValues options;           ///< As TOML, by key.
  NamedValues defaults;          ///< Of the same options.

  /// An option that is a path is left out: the file counts by its content, as an input.
  void add(const AnySetting& option) {
    if (option.is_path()) return;
    options.emplace(option.key(), option.value_as_toml());
    defaults.emplace(option.key(), option.default_as_toml());
  }

  void add(Dependencies other) {
    inputs.merge(other.inputs);
    options.merge(other.options);
    defaults.merge(other.defaults);
  }
};

/// A value that is made when a step first needs it, and then kept. Copies share it.
template <class Value>
class Planned {
 public:
  /// An empty value that depends on nothing, for an input that is not in use.
  Planned() : Planned({}, [] { return Value(); }) {}
  Planned(Dependencies dependencies, std::function<Value()> make)
      : dependencies_(std::move(dependencies)), state_(std::make_shared<State>(std::move(make))) {}

  const Dependencies& dependencies() const { return dependencies_; }

  const Value& get() const {
    if (!state_->value) state_->value.emplace(state_->make());
    return *state_->value;
  }

 private:
  struct State {
    explicit State(std::function<Value()> how) : make(std::move(how)) {}
    std::function<Value()> make;
    std::optional<Value> value;
  };

  Dependencies dependencies_;
  std::shared_ptr<State> state_;
};

// An argument of a step is a planned value, a single option, or a struct of options. Nothing else compiles.

template <class Value>
const Value& value_of(const Planned<Value>& argument) {
  return argument.get();
}
template <class Value>
void declare(const Planned<Value>& argument, Dependencies& all) {
  all.add(argument.dependencies());
}

template <class Value>
const Value& value_of(const Setting<Value>& argument) {
  return argument();
}
inline void declare(const AnySetting& argument, Dependencies& all) { all.add(argument); }

template <class Options>
concept OptionGroup = requires(Options options) {
  options.all();
};

template <OptionGroup Options>
const Options& value_of(const Options& argument) {
  return argument;
}
template <OptionGroup Options>
void declare(Options argument, Dependencies& all) {
  for (const AnySetting* option : argument.all()) all.add(*option);
}

template <class... Arguments>
Dependencies dependencies_of(const Arguments&... arguments) {
  Dependencies all;
  (declare(arguments, all), ...);
  return all;
}

/// An input from the user. The runner is told the digest of its content under the same name.
template <class Value>
Planned<Value> given(const std::string& name, Value value) {
  return {{{name}}, [value = std::move(value)] { return value; }};
}

/// A value that cannot change a step's output, or that another of its arguments already vouches for. It is
/// left out of the cache key.
template <class Value>
Planned<Value> unkeyed(Planned<Value> planned) {
  return {{}, [planned = std::move(planned)] { return planned.get(); }};
}

template <class Value>
Planned<Value> unkeyed_value(Value value) {
  return {{}, [value = std::move(value)] { return value; }};
}

/// The result of a plain function of some arguments. It is not stored, so the function should be quick.
template <class Value, class... Parameters, class... Arguments>
Planned<Value> derive(Value (*function)(Parameters...), const Arguments&... arguments) {
  return {dependencies_of(arguments...), [=] { return function(value_of(arguments)...); }};
}

template <class Value>
Planned<std::vector<Value>> gather(const std::vector<Planned<Value>>& items) {
  Dependencies all;
  for (const Planned<Value>& item : items) declare(item, all);
  return {all, [items] {
            std::vector<Value> values;
            values.reserve(items.size());
            for (const Planned<Value>& item : items) values.push_back(item.get());
            return values;
          }};
}

}  // namespace reconstruct
