#include "pipeline/store.h"

#include "core/job.h"
#include "core/resources.h"

namespace reconstruct {

bool StageFiles::has(const std::string& name) const {
  if (!memory_) return fs::exists(folder_ / name);
  const std::lock_guard lock(memory_->mutex);
  return memory_->files.contains(name);
}

std::string StageFiles::read(const std::string& name) const {
  if (!memory_) return read_file(folder_ / name);
  const std::lock_guard lock(memory_->mutex);
  return memory_->files.at(name);
}

void StageFiles::write(const std::string& name, std::string bytes) const {
  if (!memory_) return write_file(folder_ / name, bytes);
  bytes.shrink_to_fit();
  const std::lock_guard lock(memory_->mutex);
  memory_->files[name] = std::move(bytes);
}

StageFiles MemoryStore::obtain(const std::string& stage, const std::function<void(Draft&)>& compute) {
  if (Job* job = Job::current()) job->begin_stage(stage);
  Journal journal;
  Draft draft{{}, journal};
  compute(draft);
  release_free_memory();
  warnings.insert(warnings.end(), draft.warnings.begin(), draft.warnings.end());
  return draft.files;
}

}  // namespace reconstruct
