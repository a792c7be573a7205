// What the header of a table says of its columns. Private to this folder.
#pragma once

#include <optional>
#include <vector>

#include "fairway/client/formats/table.h"

namespace fairway::formats {

enum Quantity {
  kX,
  kY,
  kLatitude,
  kLongitude,
  kRadius,
  kDiameter,
  kWidth,
  kHalfWidth,
  kLeft,
  kRight,
  kSpeed,
  kId,
  kTime,
  kQuantities
};

struct Column {
  Quantity quantity;
  double factor;  // to metres, m/s or degrees; zero for an unknown unit
  size_t index = 0;
};

// Its usual name.
absl::string_view NameOf(Quantity quantity);

// One for each cell; nothing for a column that is not known.
std::vector<std::optional<Column>> ParseHeader(const Row& header);

// The last row before the data that names both coordinates, preferring one that is not a comment.
// Null if there is none.
const Row* FindHeader(const Table& table);

// The row just before the data, if it has a word for each of their columns. Null if not.
const Row* FindUnknownHeader(const Table& table);

// Whether it lists the fields of an RDDF, whose lengths are feet: a number, the latitude, the
// longitude and a boundary offset. In a file that is called an RDDF, any name will do for that.
bool IsRddfHeader(const Row& header, bool is_called_rddf);

// Whether a row with this cell sums up the others.
bool IsTotal(absl::string_view cell);

}  // namespace fairway::formats
