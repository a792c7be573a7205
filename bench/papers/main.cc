// Runs the papers' experiments, and rewrites the tables and the figures of methods.md.
//
//   build/bin/papers_bench docs

#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>

#include "experiments.h"

namespace fairway::bench {
namespace {

bool Write(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path);
  file << text << std::flush;
  if (!file) std::cerr << "cannot write " << path << "\n";
  return file.good();
}

// A table stands between the lines "<!-- NAME -->" and "<!-- end -->".
bool Insert(const std::string& name, const std::string& table, std::string& page) {
  const std::string mark = "<!-- " + name + " -->\n";
  const size_t begin = page.find(mark);
  const size_t end = page.find("<!-- end -->", begin);
  if (end == std::string::npos) {
    std::cerr << "methods.md has no place for the table \"" << name << "\"\n";
    return false;
  }
  page.replace(begin, end - begin, mark + "\n" + table + "\n");
  return true;
}

bool Run(const std::filesystem::path& docs) {
  std::ifstream file(docs / "methods.md");
  if (!file) {
    std::cerr << "cannot read " << docs / "methods.md"
              << "\n";
    return false;
  }
  std::string page(std::istreambuf_iterator<char>(file), {});
  Report report;
  CompareOnFields(report);
  RunVoronoiExperiments(report);
  RunCompositeExperiments(report);
  RunG3Experiments(report);
  RunCorridorExperiments(report);
  for (const auto& [name, table] : report.tables) {
    std::cout << table << "\n";
    if (!Insert(name, table, page)) return false;
  }
  for (const auto& [name, svg] : report.figures) {
    if (!Write(docs / "images" / (name + ".svg"), svg)) return false;
  }
  return Write(docs / "methods.md", page);
}

}  // namespace
}  // namespace fairway::bench

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: papers_bench DOCS_FOLDER\n";
    return 2;
  }
  return fairway::bench::Run(argv[1]) ? 0 : 1;
}
