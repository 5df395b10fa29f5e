"""Does one job with Open3D on one core: python3 open3d-jobs.py FOLDER. It prints JSON."""
import json
import os
import sys
import time

os.environ["OMP_NUM_THREADS"] = "1"
if hasattr(os, "sched_setaffinity"):  # Embree builds on every core that it may use.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import numpy as np
import open3d as o3d

registration = o3d.pipelines.registration
folder = sys.argv[1]


def rows(name, dtype=np.float64):
    return np.fromfile(os.path.join(folder, name), dtype).reshape(-1, 3)


def cloud(name):
    return o3d.geometry.PointCloud(o3d.utility.Vector3dVector(rows(name)))


def mesh(name):
    return o3d.geometry.TriangleMesh(
        o3d.utility.Vector3dVector(rows(name)),
        o3d.utility.Vector3iVector(rows(name + "Faces", np.int32)),
    )


def compare(samples, thresholds):
    """The figures of compareShapes. IoU is only timed, since Debian's 0.16 gets the inside wrong."""
    meshes = [mesh("result"), mesh("reference")]

    def one_way(source, target):
        points = source.sample_points_uniformly(samples, use_triangle_normal=True)
        scene = o3d.t.geometry.RaycastingScene()
        scene.add_triangles(
            np.asarray(target.vertices, np.float32), np.asarray(target.triangles, np.uint32)
        )
        queries = np.asarray(points.points, np.float32)
        found = scene.compute_closest_points(o3d.core.Tensor(queries), nthreads=1)
        distances = np.linalg.norm(found["points"].numpy() - queries, axis=1).astype(np.float64)
        normals = np.asarray(target.triangle_normals)[found["primitive_ids"].numpy()]
        cosines = np.abs((normals * np.asarray(points.normals)).sum(1))
        return distances, cosines.mean(), scene

    def work():
        for own in meshes:
            own.compute_triangle_normals()
        there, cosine, scene = one_way(*meshes)
        back, cosine_back, scene_back = one_way(*meshes[::-1])
        shares = [((there <= t).mean(), (back <= t).mean()) for t in thresholds]
        start = time.perf_counter()
        low = np.minimum(*[own.get_min_bound() for own in meshes])
        high = np.maximum(*[own.get_max_bound() for own in meshes])
        spots = o3d.core.Tensor(np.random.uniform(low, high, (samples, 3)).astype(np.float32))
        for own in (scene, scene_back):
            own.compute_occupancy(spots, nthreads=1)
        return {
            "iouSeconds": time.perf_counter() - start,
            "accuracy": there.mean(),
            "completeness": back.mean(),
            "chamferL2": ((there**2).mean() + (back**2).mean()) / 2,
            "hausdorff": max(there.max(), back.max()),
            "hausdorff95": max(np.percentile(there, 95), np.percentile(back, 95)),
            "normalConsistency": (cosine + cosine_back) / 2,
            "fScores": [2 * p * r / (p + r or 1) for p, r in shares],
        }

    return work


def normals(k, step):
    def work(points):
        points.estimate_normals(o3d.geometry.KDTreeSearchParamKNN(k))
        return np.asarray(points.normals)[::step].tolist()

    fresh = [cloud("points") for _ in range(request["rounds"])]
    return lambda: work(fresh.pop())


def voxels(size):
    points = cloud("points")
    return lambda: len(points.voxel_down_sample(size).points)


def align(levels):
    """
    Point-to-plane ICP under Tukey's loss. Each level is a largest distance and the loss's width. All
    but the last are on a few thousand points without outliers, which did far better than voxels.
    """
    fresh = [(cloud("moving"), cloud("fixed")) for _ in range(request["rounds"])]

    def at_most(points, count):
        return points.uniform_down_sample(max(1, len(points.points) // count))

    def work():
        moving, fixed = fresh.pop()
        few = [at_most(own, 4000).remove_statistical_outlier(12, 0.5)[0] for own in (moving, fixed)]
        pairs = [(at_most(few[0], 1200), few[1])] * (len(levels) - 1) + [(at_most(moving, 25000), fixed)]
        matrix = np.eye(4)
        for (source, target), (distance, width) in zip(pairs, levels):
            if not target.has_normals():
                target.estimate_normals(o3d.geometry.KDTreeSearchParamKNN(16))
            method = registration.TransformationEstimationPointToPlane(registration.TukeyLoss(width))
            limits = registration.ICPConvergenceCriteria(1e-4, 1e-3 * distance, 30)
            matrix = registration.registration_icp(
                source, target, distance, matrix, method, limits
            ).transformation
        return matrix.tolist()

    return work


with open(os.path.join(folder, "request")) as file:
    request = json.load(file)
work = globals()[request["job"]](**request["settings"])
seconds = []
for _ in range(request["rounds"]):
    start = time.perf_counter()
    result = work()
    seconds.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(seconds), "result": result}))
