#include "fairway/client/formats/table.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

// Enough to get past any title and see many rows.
constexpr size_t kSampleBytes = 1 << 16;
// Holds 2 million discs with their ids.
constexpr size_t kMaxCells = 10'000'000;
// In order of preference: a comma inside a cell is commoner than any of the others.
constexpr char kDelimiters[] = {'\t', ';', '|', ' ', ','};

class Splitter {
 public:
  // A space as the delimiter stands for any run of spaces and tabs.
  Splitter(absl::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  // Rows up to the first fault are kept.
  absl::Status Split(const Source& source, std::vector<Row>& rows) {
    for (size_t cells = 0; !rest_.empty(); ++line_) {
      Row row{.line = line_};
      SkipSpaces();
      row.comment = (!StartsWithErrorValue() && absl::ConsumePrefix(&rest_, "#")) ||
                    absl::ConsumePrefix(&rest_, "//");
      do {
        if (++cells > kMaxCells) {
          return source.Error(line_, absl::StrCat("it has more than ", kMaxCells, " cells"));
        }
        if (!ReadCell(row)) return source.Error(row.line, "a quote is not closed");
      } while (ConsumeDelimiter());
      absl::ConsumePrefix(&rest_, "\n");
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (row.cells.empty()) continue;
      if (row.cells[0].starts_with("# ")) {  // a comment that a spreadsheet has put in quotes
        row.comment = true;
        row.cells[0].erase(0, 2);
      }
      rows.push_back(std::move(row));
    }
    return absl::OkStatus();
  }

 private:
  // A spreadsheet writes #DIV/0!, #N/A or #### for a value that it lacks, in many languages. That
  // is a damaged row, and must not vanish as a comment.
  bool StartsWithErrorValue() const {
    const size_t end = rest_.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?");
    if (end == rest_.npos || end < 3 || rest_[0] != '#' || rest_[1] == '0' ||
        rest_[end] != delimiter_)
      return false;
    const size_t next = rest_.find_first_not_of(" \"+-", end + 1);
    return next != rest_.npos && absl::ascii_isdigit(rest_[next]);
  }

  void SkipSpaces() {
    while (!rest_.empty() && (rest_[0] == ' ' || (rest_[0] == '\t' && delimiter_ != '\t'))) {
      rest_.remove_prefix(1);
    }
  }

  bool ConsumeDelimiter() {
    if (rest_.empty() || rest_[0] == '\n') return false;
    rest_.remove_prefix(1);
    return true;
  }

  bool ReadCell(Row& row) {
    SkipSpaces();
    std::string cell;
    if (absl::StartsWith(rest_, "=\"")) rest_.remove_prefix(1);  // how Excel is told to keep text
    // Two quotes in a row close and reopen the text, and stand for one.
    for (bool first = true; !row.comment && absl::ConsumePrefix(&rest_, "\""); first = false) {
      const size_t end = rest_.find('"');
      if (end == rest_.npos) return false;
      absl::StrAppend(&cell, first ? "" : "\"", rest_.substr(0, end));
      rest_.remove_prefix(end + 1);
    }
    line_ += std::ranges::count(cell, '\n');
    const char stops[] = {'\n', delimiter_, delimiter_ == ' ' ? '\t' : '\n', '\0'};
    const absl::string_view plain = rest_.substr(0, rest_.find_first_of(stops));
    rest_.remove_prefix(plain.size());
    absl::StrAppend(&cell, plain);
    row.cells.emplace_back(Trim(cell));
    return true;
  }

  absl::string_view rest_;
  const char delimiter_;
  int line_ = 1;
};

char DetectDelimiter(const Source& source) {
  const absl::string_view text = source.text();
  if (absl::StartsWithIgnoreCase(text, "sep=") && text.size() > 5 && text[5] == '\n')
    return text[4];
  char best = ',';
  int most = 0;
  for (const char delimiter : kDelimiters) {
    std::vector<Row> rows;
    Splitter(text.substr(0, kSampleBytes), delimiter).Split(source, rows).IgnoreError();
    int numbers = 0;
    for (const Row& row : rows) {
      const int count = row.CountNumbers();
      if (!row.comment && count >= 2) numbers += count;
    }
    if (numbers > most) {
      most = numbers;
      best = delimiter;
    }
  }
  return best;
}

// The mark that most of the telling numbers have; 0 if none tells.
char DetectDecimalMark(const std::vector<Row>& rows) {
  int lead_of_points = 0;
  bool told = false;
  for (const Row& row : rows) {
    for (const std::string& cell : row.cells) {
      if (row.comment || cell.find_first_of(".,") == cell.npos) continue;
      const int vote = ParseNumber(cell, '.').has_value() - ParseNumber(cell, ',').has_value();
      lead_of_points += vote;
      told = told || vote != 0;
    }
  }
  return !told ? 0 : lead_of_points >= 0 ? '.' : ',';
}

void DropEmptyColumnsOnTheLeft(std::vector<Row>& rows) {
  ptrdiff_t empty = kMaxCells;
  for (const Row& row : rows) {
    if (row.comment || row.cells.size() < 2) continue;
    empty = std::min(empty,
                     std::ranges::find_if_not(row.cells, &std::string::empty) - row.cells.begin());
  }
  for (Row& row : rows) {
    const ptrdiff_t own =
        std::ranges::find_if_not(row.cells, &std::string::empty) - row.cells.begin();
    row.cells.erase(row.cells.begin(), row.cells.begin() + std::min(empty, own));
  }
}

}  // namespace

int Row::CountNumbers() const {
  return std::ranges::count_if(cells, [](const std::string& cell) {
    return ParseNumber(cell, '.') || ParseNumber(cell, ',');
  });
}

absl::StatusOr<Table> Table::Parse(const Source& source, char decimal_mark) {
  Table table;
  table.source_ = &source;
  const char delimiter = DetectDelimiter(source);
  RETURN_IF_ERROR(Splitter(source.text(), delimiter).Split(source, table.rows_));
  DropEmptyColumnsOnTheLeft(table.rows_);
  table.decimal_mark_ = decimal_mark != 0 ? decimal_mark : DetectDecimalMark(table.rows_);
  // Only where semicolons hint at a decimal comma might 1.234 be over a thousand.
  const auto has_comma = [](const Row& row) {
    return !row.comment && row.CountNumbers() >= 2 &&
           std::ranges::any_of(row.cells, [](const std::string& cell) {
             return absl::StrContains(cell, ',') && ParseNumber(cell, '.');
           });
  };
  if (table.decimal_mark_ == 0 && delimiter != ';' &&
      std::ranges::none_of(table.rows_, has_comma)) {
    table.decimal_mark_ = '.';
  }
  return table;
}

absl::StatusOr<double> Table::Number(const Row& row, size_t column, absl::string_view name) const {
  if (column >= row.cells.size() || row.cells[column].empty()) {
    return source_->Error(row.line, absl::StrCat(name, " is missing"));
  }
  const std::string& cell = row.cells[column];
  const std::optional<double> value = ParseNumber(cell, decimal_mark_ == ',' ? ',' : '.');
  if (value && decimal_mark_ != 0) return *value;
  const std::optional<double> other = ParseNumber(cell, decimal_mark_ == ',' ? '.' : ',');
  if (value && value == other) return *value;

  std::string cause = "it must be a finite number";
  if (value && other) {
    cause = absl::StrCat("that may be ", ExactNumber(*value), " or ", ExactNumber(*other),
                         ", so say --decimal=point or --decimal=comma");
  } else if (other) {
    cause =
        absl::StrCat("the other numbers have a decimal ", decimal_mark_ == ',' ? "comma" : "point");
  }
  return source_->Error(row.line, absl::StrCat(name, " is ", Quoted(cell), "; ", cause));
}

}  // namespace fairway::formats
