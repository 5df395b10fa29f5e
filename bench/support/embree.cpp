// Times Embree's exact point query on one thread, with the queries as given.
// Usage: driver VERTICES_FILE FACES_FILE QUERIES_FILE ROUNDS, where the files are flat rows of float64, uint32
// and float64. Prints the seconds for the build and for the fastest round, and the sum of the distances.
#include <embree3/rtcore.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <vector>

struct Vector {
  float x, y, z;
  Vector operator-(Vector b) const { return {x - b.x, y - b.y, z - b.z}; }
  Vector operator*(float by) const { return {x * by, y * by, z * by}; }
  float dot(Vector b) const { return x * b.x + y * b.y + z * b.z; }
};

static Vector* vertices;
static unsigned* corners;

// Tries the Voronoi regions of the corners, then of the edges, and last the face's own.
static Vector offsetFromTriangle(Vector p, Vector a, Vector b, Vector c) {
  const Vector ab = b - a, ac = c - a, ap = p - a, bp = p - b, cp = p - c;
  const float aAlongB = ab.dot(ap), aAlongC = ac.dot(ap);
  if (aAlongB <= 0 && aAlongC <= 0) return ap;
  const float bAlongB = ab.dot(bp), bAlongC = ac.dot(bp);
  if (bAlongB >= 0 && bAlongC <= bAlongB) return bp;
  const float cAlongB = ab.dot(cp), cAlongC = ac.dot(cp);
  if (cAlongC >= 0 && cAlongB <= cAlongC) return cp;
  const float ofC = aAlongB * bAlongC - bAlongB * aAlongC;
  if (ofC <= 0 && aAlongB >= 0 && bAlongB <= 0) return ap - ab * (aAlongB / (aAlongB - bAlongB));
  const float ofB = cAlongB * aAlongC - aAlongB * cAlongC;
  if (ofB <= 0 && aAlongC >= 0 && cAlongC <= 0) return ap - ac * (aAlongC / (aAlongC - cAlongC));
  const float ofA = bAlongB * cAlongC - cAlongB * bAlongC;
  const float fromB = bAlongC - bAlongB, fromC = cAlongB - cAlongC;
  if (ofA <= 0 && fromB >= 0 && fromC >= 0) return bp - (c - b) * (fromB / (fromB + fromC));
  const float scale = 1 / (ofA + ofB + ofC);
  return ap - ab * (ofB * scale) - ac * (ofC * scale);
}

static bool visitFace(RTCPointQueryFunctionArguments* arguments) {
  RTCPointQuery& query = *arguments->query;
  const unsigned* face = corners + 3 * arguments->primID;
  const Vector offset = offsetFromTriangle({query.x, query.y, query.z}, vertices[face[0]],
                                           vertices[face[1]], vertices[face[2]]);
  const float squared = offset.dot(offset);
  if (!(squared < query.radius * query.radius)) return false;
  query.radius = std::sqrt(squared);
  return true;
}

template <class Number>
static std::vector<Number> readAll(const char* path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<Number> values(file.tellg() / sizeof(Number));
  file.seekg(0).read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(Number));
  return values;
}

static double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

int main(int, char** arguments) {
  const auto points = readAll<double>(arguments[1]), queries = readAll<double>(arguments[3]);
  const auto faces = readAll<unsigned>(arguments[2]);
  RTCDevice device = rtcNewDevice("threads=1");
  const double start = now();
  RTCScene scene = rtcNewScene(device);
  RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  vertices = static_cast<Vector*>(rtcSetNewGeometryBuffer(
      mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Vector), points.size() / 3));
  corners = static_cast<unsigned*>(rtcSetNewGeometryBuffer(
      mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 3 * sizeof(unsigned), faces.size() / 3));
  std::copy(points.begin(), points.end(), &vertices->x);
  std::copy(faces.begin(), faces.end(), corners);
  rtcCommitGeometry(mesh);
  rtcAttachGeometry(scene, mesh);
  rtcCommitScene(scene);
  const double build = now() - start;

  double fastest = INFINITY, sum = 0;
  for (int round = std::atoi(arguments[4]); round > 0; round--) {
    const double begun = now();
    sum = 0;
    for (size_t at = 0; at < queries.size(); at += 3) {
      RTCPointQuery query = {float(queries[at]), float(queries[at + 1]), float(queries[at + 2]), 0, INFINITY};
      RTCPointQueryContext context;
      rtcInitPointQueryContext(&context);
      rtcPointQuery(scene, &query, &context, visitFace, nullptr);
      sum += query.radius;
    }
    fastest = std::fmin(fastest, now() - begun);
  }
  std::printf("%.9g %.9g %.17g\n", build, fastest, sum);
}
