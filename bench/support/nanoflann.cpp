// Times nanoflann's exact search on one thread, with the queries as given. REAL is its number type.
// Usage: driver SITES_FILE QUERIES_FILE ROUNDS K WAYS, where the files are flat float64 rows. With
// WAYS 2 the clouds also change places. Prints the fastest round's seconds for the sites' tree, the queries'
// tree and the searches, and the sum of the distances.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <nanoflann.hpp>
#include <vector>
#ifdef __GLIBC__
#include <malloc.h>
#endif

struct Cloud {
  std::vector<REAL> data;

  explicit Cloud(const char* path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<double> values(file.tellg() / sizeof(double));
    file.seekg(0).read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
    data.assign(values.begin(), values.end());
  }
  size_t kdtree_get_point_count() const { return data.size() / DIMENSION; }
  REAL kdtree_get_pt(size_t row, size_t axis) const { return data[row * DIMENSION + axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box&) const { return false; }
};

using Metric = nanoflann::L2_Simple_Adaptor<REAL, Cloud>;
using Tree = nanoflann::KDTreeSingleIndexAdaptor<Metric, Cloud, DIMENSION>;

static double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

int main(int, char** arguments) {
#ifdef __GLIBC__
  // Each round's trees reuse the pages of the last, as ours do.
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  mallopt(M_MMAP_MAX, 0);
#endif
  const Cloud clouds[] = {Cloud(arguments[1]), Cloud(arguments[2])};
  const int k = std::atoi(arguments[4]), ways = std::atoi(arguments[5]);
  std::vector<uint32_t> rows(k);
  std::vector<REAL> squared(k);
  double fastestBuilds[] = {INFINITY, ways > 1 ? INFINITY : 0}, fastestSearch = INFINITY, sum = 0;
  for (int round = std::atoi(arguments[3]); round > 0; round--) {
    double search = 0;
    sum = 0;
    for (int way = 0; way < ways; way++) {
      const Cloud& queries = clouds[1 - way];
      const double start = now();
      const Tree tree(DIMENSION, clouds[way], {10});
      const double built = now();
      for (size_t at = 0; at < queries.data.size(); at += DIMENSION) {
        tree.knnSearch(&queries.data[at], k, rows.data(), squared.data());
        sum += std::sqrt(squared[k - 1]);
      }
      search += now() - built;
      fastestBuilds[way] = std::fmin(fastestBuilds[way], built - start);
    }
    fastestSearch = std::fmin(fastestSearch, search);
  }
  std::printf("%.9g %.9g %.9g %.17g\n", fastestBuilds[0], fastestBuilds[1], fastestSearch, sum);
}
