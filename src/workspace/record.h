#pragma once

#include "io/file.h"

// A record is a value that a step stores as JSON. These templates are instantiated beside the records'
// definitions, so that only one file has to compile the JSON of each.
namespace reconstruct {

/// The content of a record's file, with the version of the format.
template <class Record>
std::string record_file_text(const Record& record);

/// `file` is for messages.
template <class Record>
Record parse_record_file(const std::string& text, const fs::path& file);

template <class Record>
Record read_record(const fs::path& file) {
  return parse_record_file<Record>(read_file(file), file);
}

/// One line of JSON that reads back bit for bit.
template <class Record>
std::string record_to_text(const Record& record);

template <class Record>
Record record_from_text(const std::string& text);

}  // namespace reconstruct
