"""Runs the examples of docs/python.md. Each section stands alone."""

import doctest
import re

from support import PROJECT, InScratch, optional, zarr_of


class Examples(InScratch):
    def test_the_manual(self):
        manual = (PROJECT / "docs/python.md").read_text("utf-8")
        sections = [part for part in re.split(r"^## ", manual, flags=re.M) if ">>>" in part]
        self.assertGreaterEqual(len(sections), 5)
        for section in sections:
            title = section.splitlines()[0]
            with self.subTest(title):
                for package in re.findall(r"(?:import|from) (dask|fsspec|h5py|numpy)", section):
                    optional(package)
                if "import zarr" in section:
                    zarr_of(3)
                test = doctest.DocTestParser().get_doctest(section.replace("```", ""), {}, title,
                                                           "docs/python.md", 0)
                runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
                self.assertEqual(runner.run(test).failed, 0)
