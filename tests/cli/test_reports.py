"""What info and -v say."""

import json
import os
import re

from harness import TEXT, ToolTest


class Reports(ToolTest):
    def test_info(self):
        self.succeeds("--classic", "a")
        size = os.path.getsize("a.aivf")
        text = self.succeeds("info", "a.aivf").decode()
        for fact in (f"{len(TEXT)} bytes", f"{size} bytes", "1 block", "ladder, 8 bits", "headers"):
            self.assertIn(fact, text)

    def test_tree(self):
        rows = "".join(f"{i},{i * i % 977},name{i % 7}\n" for i in range(9000)).encode()
        stream = self.compressed(rows + TEXT, "--block-size=128K")
        info, = json.loads(self.succeeds("info", "--json", "--tree", input=stream))
        lines = []

        def visit(node, depth):
            lines.append(f"{node['content_bytes']:10} -> {node['compressed_bytes']:9}  "
                         + "  " * depth + node["name"])
            self.assertLessEqual(sum(child["compressed_bytes"] for child in node["children"]),
                                 node["compressed_bytes"])
            if not node["children"]:
                self.assertRegex(node["name"], "code|stored|constant")
            return max((visit(child, depth + 1) for child in node["children"]), default=depth)

        self.assertGreaterEqual(max(visit(block, 0) for block in info["tree"]), 3)
        parts = [part for block in info["tree"] for part in block["children"]]
        self.assertEqual(sum(part["content_bytes"] for part in parts), len(rows + TEXT))
        self.assertAlmostEqual(sum(part["compressed_bytes"] for part in parts), len(stream),
                               delta=250)
        text = self.succeeds("-l", "--tree", input=stream).decode()
        self.assertEqual(text.splitlines()[:len(lines)], lines)
        self.fails("--tree", "a", status=2, saying="is for info")

    def test_json_lists_the_files_that_could_be_read(self):
        stream = self.succeeds("-c", "a", "a")
        self.succeeds("a")
        result = self.run_tool("info", "--json", "a.aivf", "a", "-", input=stream, status=1)
        first, second = json.loads(result.stdout)
        self.assertEqual((first["file"], first["content_bytes"]), ("a.aivf", len(TEXT)))
        self.assertEqual((second["streams"], second["compressed_bytes"]), (2, len(stream)))
        self.assertLess(0, first["header_bytes"])

    def test_share_of_optimal_trees(self):
        optimal, other = self.compressed(TEXT, "--classic"), self.compressed(TEXT[:3000], "-1")
        infos = [json.loads(self.succeeds("info", "--json", input=stream))[0]
                 for stream in (optimal, other, optimal + other)]
        coded = [info["coded_bytes"] for info in infos]
        self.assertAlmostEqual(coded[0], len(optimal) - infos[0]["header_bytes"], delta=200)
        self.assertEqual([info["optimal_bytes"] for info in infos], [coded[0], 0, coded[0]])
        self.assertIn(f"{coded[0]} of {coded[2]} coded bytes ({coded[0] / coded[2]:.2%})",
                      self.succeeds("info", input=optimal + other).decode())
        self.assertIn(b"(100.00%) went through optimal trees",
                      self.run_tool("-cv", "--classic", "a").stderr)

    def test_verbose(self):
        said = self.run_tool("-v", "--model=bytes", "a").stderr.decode()
        size = os.path.getsize("a.aivf")
        self.assertRegex(said, f"a: {len(TEXT)} -> {size} bytes.*a.aivf\n +model +bytes")
        self.assertIn(f"{size} -> {len(TEXT)}", self.run_tool("-dcv", "a.aivf").stderr.decode())
        self.assertIn(b"OK", self.run_tool("-tv", "a.aivf").stderr)

    def test_solvers_report_the_same_expected_length(self):
        lengths = []
        for solver in ("iterative", "ellipsoid"):
            result = self.run_tool("-cv", "--solver", solver, "--classic", "--bits=5", "a")
            self.assertEqual(self.succeeds("-d", input=result.stdout), TEXT)
            pattern = rf"expected length (\d+\.\d{{9,}}) .* {solver} solver"
            lengths.append(float(re.search(pattern, result.stderr.decode())[1]))
        self.assertAlmostEqual(*lengths, places=8)

    def test_quiet_keeps_errors(self):
        self.fails("-q", "missing", saying="No such file")
