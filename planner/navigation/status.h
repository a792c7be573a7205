// What a navigator says of itself.
#pragma once

#include <string>

#include "fairway/planner/navigation/executive.h"

namespace fairway {

// All but the command. Of several things to say, it is the one that most needs a person: a silent
// scanner, other vehicles, the `complaint` of no progress, the limit that it is `held_by`, and last
// why it replanned. Those two may be empty.
Guidance Describe(const Executive& executive, const Situation& situation,
                  const std::string& complaint, const std::string& held_by);

}  // namespace fairway
