// Prints, as JSON, what the Khronos validator and three.js make of a .glb file.
// Usage: node inspect.mjs NODE_MODULES FILE [TIME...]
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [modules, file, ...times] = process.argv.slice(2);
const bytes = readFileSync(file);
const validator = createRequire(join(modules, "any.js"))("gltf-validator");
const { issues } = await validator.validateBytes(new Uint8Array(bytes), { maxIssues: 0 });
const faults = issues.messages.filter((message) => message.severity < 2).slice(0, 20);

const frames = [];
if (times.length) {
  const load = (path) => import(pathToFileURL(join(modules, "three", path)));
  const { AnimationMixer, LoopOnce, Vector3 } = await load("build/three.module.js");
  const { GLTFLoader } = await load("examples/jsm/loaders/GLTFLoader.js");
  const content = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length);
  const gltf = await new GLTFLoader().parseAsync(content, "");
  for (const time of times) {
    const mixer = new AnimationMixer(gltf.scene);
    const action = mixer.clipAction(gltf.animations[0]).setLoop(LoopOnce);
    action.clampWhenFinished = true;
    action.play();
    mixer.update(Math.fround(time));
    gltf.scene.updateMatrixWorld(true);
    const nodes = {};
    gltf.scene.traverse((node) => {
      const place = node.getWorldPosition(new Vector3());
      const seen = place.clone().project(gltf.cameras[0]);
      const size = new Vector3().setFromMatrixColumn(node.matrixWorld, 0).length();
      if (node.userData.name) nodes[node.userData.name] = [...place, seen.x, seen.y, size];
    });
    frames.push(nodes);
    mixer.stopAllAction();
  }
}
console.log(JSON.stringify({ errors: issues.numErrors, faults, frames }));
