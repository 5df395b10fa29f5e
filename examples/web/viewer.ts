/** A heat map in three.js, which turns until it is dragged. */
import { estimateNormals, type FlatPoints } from 'tfjs-smooth-distance/geometry';
import { heatColors } from 'tfjs-smooth-distance/plot';
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

/** 3-D points within about [−1, 1], with a value for each. */
export interface HeatMap {
  points: FlatPoints;
  faces?: Uint32Array;
  values: ArrayLike<number>;
  range: readonly [number, number];
}

const TURNS_PER_MINUTE = 2;
const LAMP = new THREE.Vector3(-0.4, 0.6, 0.7).normalize();
const LEGEND_STOPS = 11;

export class Viewer {
  up: 'y' | 'z' = 'y';
  private readonly scene = new THREE.Scene();
  private readonly camera = new THREE.PerspectiveCamera(28, 1, 0.05, 100);
  private readonly surface = new THREE.Mesh(
    new THREE.BufferGeometry(),
    new THREE.MeshLambertMaterial({
      vertexColors: true,
      flatShading: true,
      side: THREE.DoubleSide,
    }),
  );
  private readonly cloud = new THREE.Points(
    new THREE.BufferGeometry(),
    new THREE.PointsMaterial({ vertexColors: true }),
  );
  private readonly target = new THREE.Points(
    new THREE.BufferGeometry(),
    new THREE.PointsMaterial({ color: '#7dd3fc', size: 0.035, transparent: true }),
  );
  private readonly timer = new THREE.Timer();
  private readonly controls: OrbitControls;
  private readonly renderer?: THREE.WebGLRenderer;

  /** `stage` holds a canvas, a legend and a box to tick for z up. */
  constructor(private readonly stage: HTMLElement) {
    const canvas = stage.querySelector('canvas')!;
    const lamp = new THREE.DirectionalLight('#fff', 2.4);
    lamp.position.copy(LAMP);
    this.camera.add(lamp, lamp.target).position.set(1.6, 1.2, 5.1);
    this.scene.add(this.camera, new THREE.AmbientLight('#fff', 0.75));
    const shapes = new THREE.Group().add(this.surface, this.cloud, this.target);
    this.scene.add(shapes);
    const zUp = stage.querySelector('input')!;
    zUp.addEventListener('change', () => {
      this.up = zUp.checked ? 'z' : 'y';
      shapes.rotation.x = zUp.checked ? -Math.PI / 2 : 0;
    });

    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.autoRotate = !matchMedia('(prefers-reduced-motion: reduce)').matches;
    this.controls.autoRotateSpeed = TURNS_PER_MINUTE;
    this.controls.addEventListener('start', () => (this.controls.autoRotate = false));
    // A finger that moves up or down still scrolls the page.
    canvas.style.touchAction = 'pan-y';
    try {
      this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    } catch {
      canvas.replaceWith('The 3-D view needs WebGL. The scores and downloads work without it.');
    }
  }

  /** With no heat map, the stage is left empty. */
  show(heatMap?: HeatMap): void {
    this.surface.visible = this.cloud.visible = false;
    this.stage.querySelector<HTMLElement>('.legend')!.hidden = !heatMap;
    if (!heatMap) return;
    const { points, faces, values, range } = heatMap;
    // three.js takes colours in linear light.
    const colors = Float32Array.from(heatColors(values, { range }), (byte) => (byte / 255) ** 2.2);
    const object = faces ? this.surface : this.cloud;
    const geometry = replaceGeometry(object, points);
    if (faces) geometry.setIndex(new THREE.BufferAttribute(faces, 1));
    else {
      shade(colors, points);
      this.cloud.material.size = THREE.MathUtils.clamp(18 / Math.sqrt(values.length), 0.02, 0.1);
    }
    geometry.setAttribute('color', new THREE.BufferAttribute(colors, 3));
    object.visible = true;
    this.showLegend(range);
  }

  /** Dots where a fit is heading. */
  showTarget(points: FlatPoints): void {
    replaceGeometry(this.target, points);
  }

  fadeTarget(opacity: number): void {
    this.target.material.opacity = opacity;
  }

  draw(): void {
    const { renderer, camera, stage } = this;
    if (!renderer) return;
    const { clientWidth: width, clientHeight: height } = stage;
    const size = renderer.getSize(new THREE.Vector2());
    if (size.x !== width || size.y !== height) {
      renderer.setDrawingBufferSize(width, height, Math.min(2, devicePixelRatio));
      camera.aspect = width / height;
      camera.zoom = Math.min(1, camera.aspect);
      camera.updateProjectionMatrix();
    }
    this.controls.update(Math.min(0.1, this.timer.update().getDelta()));
    renderer.render(this.scene, camera);
  }

  private showLegend([low, high]: readonly [number, number]): void {
    const levels = Array.from(
      { length: LEGEND_STOPS },
      (_, at) => low + ((high - low) * at) / (LEGEND_STOPS - 1),
    );
    const bytes = heatColors(levels, { range: [low, high] });
    const stops = levels.map((_, at) => `rgb(${bytes.subarray(3 * at, 3 * at + 3)})`);
    const [from, scale, to] = this.stage.querySelectorAll<HTMLElement>('.legend span');
    [from.textContent, to.textContent] = [low, high].map((end) => `${+end.toPrecision(2)}`);
    scale.style.background = `linear-gradient(to right, ${stops})`;
  }
}

function replaceGeometry(
  object: THREE.Mesh | THREE.Points,
  { data }: FlatPoints,
): THREE.BufferGeometry {
  object.geometry.dispose();
  object.geometry = new THREE.BufferGeometry();
  return object.geometry.setAttribute('position', new THREE.Float32BufferAttribute(data, 3));
}

/** three.js does not light points, so the light goes into their colours. */
function shade(colors: Float32Array, points: FlatPoints): void {
  let normals: Float64Array;
  try {
    normals = estimateNormals(points).data;
  } catch {
    return; // too few points to span a surface
  }
  const normal = new THREE.Vector3();
  for (let at = 0; at < colors.length; at += 3) {
    const light = 0.25 + 0.75 * Math.abs(normal.fromArray(normals, at).dot(LAMP));
    for (let channel = at; channel < at + 3; channel++) colors[channel] *= light;
  }
}
