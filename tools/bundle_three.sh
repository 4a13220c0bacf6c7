#!/bin/sh
# Remake the 3D view's copy of three.js from the parts that it uses. This needs Node.js.
set -eu
THREE=0.188.0 ESBUILD=0.28.2
target="$(cd "$(dirname "$0")/.." && pwd)/helpers/orelab/plots/view/static/three.min.js"
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
npm install --silent --no-save --ignore-scripts --prefix . "three@$THREE" "esbuild@$ESBUILD"
cat > parts.js <<END
export {
  BufferAttribute, BufferGeometry, DataTexture, DoubleSide, FloatType, Matrix3, Mesh,
  OrthographicCamera, Scene, ShaderMaterial, Sphere, Vector3, WebGLRenderer,
} from "three";
export { OrbitControls } from "three/addons/controls/OrbitControls.js";
END
# The licence goes at the top, so that every saved page carries it.
npx esbuild parts.js --bundle --minify --global-name=THREE --legal-comments=none --outfile="$target" \
    --banner:js="/* three.js $THREE, bundled by tools/bundle_three.sh.

$(cat node_modules/three/LICENSE)
*/"
