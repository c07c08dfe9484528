// Generate the messages and the service from the .proto files, into generated/.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const IMPORTED = "google/type/dayofweek.proto"; // copied beside ours, so that buf needs no registry
const template = {
  version: "v2",
  clean: true,
  plugins: [{ local: "protoc-gen-es", out: "generated", include_imports: true, opt: ["import_extension=js"] }],
};

const folder = mkdtempSync(join(tmpdir(), "sheetshop-proto-"));
try {
  cpSync("../../proto", folder, { recursive: true });
  cpSync(join("node_modules/google-proto-files", IMPORTED), join(folder, IMPORTED));
  execFileSync("buf", ["generate", folder, "--template", JSON.stringify(template)], { stdio: "inherit" });
} finally {
  rmSync(folder, { recursive: true });
}
