import { gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";

// The controller sends the files under assets/ as they are, with Content-Encoding: gzip.
const compressAssets: Plugin = {
  name: "compress-assets",
  generateBundle: {
    order: "post",
    handler(_options, bundle) {
      for (const [name, file] of Object.entries(bundle)) {
        if (!name.startsWith("assets/")) continue;
        const source = gzipSync(file.type === "chunk" ? file.code : file.source, { level: 9 });
        Reflect.deleteProperty(bundle, name);
        this.emitFile({ type: "asset", fileName: `${name}.gz`, source });
      }
    },
  },
};

export default defineConfig({
  base: "./",
  plugins: [compressAssets],
  build: {
    target: "es2022",
    assetsInlineLimit: 0, // the content security policy allows no data: address
    modulePreload: false,
    reportCompressedSize: false,
  },
  server: {
    host: "127.0.0.1",
    proxy: { "/api": process.env.HYDRANT_URL ?? "http://127.0.0.1:8080" },
  },
});
