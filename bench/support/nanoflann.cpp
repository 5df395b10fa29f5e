// Times nanoflann's exact nearest-neighbour search on one thread, with the queries as given.
// Usage: driver SITES_FILE QUERIES_FILE ROUNDS, where the files are flat float64 rows.
// Prints the build's seconds, the fastest round's seconds, and the sum of the distances.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <nanoflann.hpp>
#include <vector>

struct Cloud {
  std::vector<double> data;

  explicit Cloud(const char* path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    data.resize(file.tellg() / sizeof(double));
    file.seekg(0).read(reinterpret_cast<char*>(data.data()), data.size() * sizeof(double));
  }
  size_t kdtree_get_point_count() const { return data.size() / DIMENSION; }
  double kdtree_get_pt(size_t row, size_t axis) const { return data[row * DIMENSION + axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box&) const { return false; }
};

using Metric = nanoflann::L2_Simple_Adaptor<double, Cloud>;
using Tree = nanoflann::KDTreeSingleIndexAdaptor<Metric, Cloud, DIMENSION>;

static double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

int main(int, char** arguments) {
  const Cloud sites(arguments[1]), queries(arguments[2]);
  double start = now();
  const Tree tree(DIMENSION, sites, {10});
  const double build = now() - start;

  double fastest = INFINITY, sum = 0;
  for (int round = std::atoi(arguments[3]); round > 0; round--) {
    sum = 0;
    start = now();
    for (size_t at = 0; at < queries.data.size(); at += DIMENSION) {
      uint32_t row;
      double squared;
      tree.knnSearch(&queries.data[at], 1, &row, &squared);
      sum += std::sqrt(squared);
    }
    fastest = std::fmin(fastest, now() - start);
  }
  std::printf("%.9g %.9g %.17g\n", build, fastest, sum);
}
