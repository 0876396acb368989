#include "workspace/stage_files.h"

namespace reconstruct {

bool StageFiles::has(const std::string& name) const {
  if (!memory_) return fs::exists(folder_ / name);
  const std::lock_guard lock(memory_->mutex);
  return memory_->files.contains(name);
}

std::string StageFiles::read(const std::string& name) const {
  if (!memory_) return read_file(folder_ / name);
  const std::lock_guard lock(memory_->mutex);
  return *memory_->files.at(name);
}

void StageFiles::write(const std::string& name, std::string_view bytes) const {
  write_in_parts(name, [&](const ByteSink& sink) { sink(bytes); });
}

void StageFiles::write_in_parts(const std::string& name,
                                const std::function<void(const ByteSink&)>& produce) const {
  if (memory_) {
    std::string all;
    produce([&](std::string_view bytes) { all += bytes; });
    all.shrink_to_fit();
    const std::lock_guard lock(memory_->mutex);
    memory_->files[name] = std::make_shared<const std::string>(std::move(all));
    return;
  }
  if (name.find('/') != std::string::npos) fs::create_directories((folder_ / name).parent_path());
  OutputFile file(folder_ / name);
  produce([&](std::string_view bytes) { file.write(bytes); });
  file.commit();
}

void StageFiles::link(const std::string& name, const StageFiles& source,
                      const std::string& source_name) const {
  if (!memory_) return link_or_copy(source.folder_ / source_name, folder_ / name);
  std::unique_lock source_lock(source.memory_->mutex);
  auto bytes = source.memory_->files.at(source_name);
  source_lock.unlock();
  const std::lock_guard lock(memory_->mutex);
  memory_->files[name] = std::move(bytes);
}

void StageFiles::remove_folder(const std::string& name) const {
  if (!memory_) return static_cast<void>(fs::remove_all(folder_ / name));
  const std::lock_guard lock(memory_->mutex);
  std::erase_if(memory_->files, [&](const auto& file) { return file.first.starts_with(name + '/'); });
}

}  // namespace reconstruct
