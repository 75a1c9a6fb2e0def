// Makes one executable of a program that uses the package, with koffi inside it.
//
//   bun compile_with_bun.ts main.ts my-tool
//
// koffi picks its native file at run time, which a bundler cannot follow.

const [entry, outfile] = Bun.argv.slice(2);

await Bun.build({
  entrypoints: [entry],
  compile: { outfile },
  plugins: [{
    name: "koffi",
    setup(build) {
      const { platform, arch } = globalThis.process;
      build.onLoad({ filter: /@koromix.koffi-[^/]+.index\.js$/ }, () => ({
        // On Alpine the folder is musl_x64 or musl_arm64.
        contents:
          `module.exports = require("./${platform}_${arch}/koffi.node");`,
      }));
    },
  }],
});
