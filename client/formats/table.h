// Delimited text as spreadsheets and people write it.
#pragma once

#include <string>
#include <vector>

#include "fairway/client/formats/source.h"
#include "fairway/client/formats/text.h"

namespace fairway::formats {

struct Row {
  int line = 0;
  bool comment = false;            // it starts with # or //, which is not part of its first cell
  std::vector<std::string> cells;  // trimmed, and without the empty ones at the end

  // How many cells could be numbers.
  int CountNumbers() const;
};

class Table {
 public:
  // Splits at commas, semicolons, tabs, bars or spaces, whichever yields the most numbers, with
  // quotes as in RFC 4180. Empty rows, and empty columns on the left, are dropped. A `decimal_mark`
  // of 0 is taken from the numbers that can be read in only one way. `source` must outlive it.
  static absl::StatusOr<Table> Parse(const Source& source, char decimal_mark);

  const std::vector<Row>& rows() const { return rows_; }

  // The number in a cell. The error calls the column `name`, and says if the cell is empty, is no
  // number, or is one like 1,234 in a file that does not show which mark is the decimal one.
  absl::StatusOr<double> Number(const Row& row, size_t column, absl::string_view name) const;

 private:
  const Source* source_ = nullptr;
  std::vector<Row> rows_;
  char decimal_mark_ = 0;
};

}  // namespace fairway::formats
