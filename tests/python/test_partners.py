"""Other packages that read and write through aivfz's files."""

import os
import shutil
import tarfile
import zipfile
from pathlib import Path

import aivfz
from support import TEXT, InScratch, Pipe, optional


class Partners(InScratch):
    def test_tarfile(self):
        for name in "abc":
            Path(name).write_bytes(name.encode() + TEXT)
        with aivfz.open("t", "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
            for name in "abc":
                tar.add(name)
        with aivfz.open("t") as file, tarfile.open(fileobj=file) as tar:
            for name in "cab":
                self.assert_same(tar.extractfile(name).read(), name.encode() + TEXT)
        with tarfile.open(fileobj=aivfz.open(Pipe(Path("t").read_bytes())), mode="r|") as tar:
            self.assertEqual(tar.getnames(), list("abc"))

    def test_zipfile(self):
        with aivfz.open("z", "w") as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr("a", TEXT)
        with aivfz.open("z") as file, zipfile.ZipFile(file) as archive:
            self.assert_same(archive.read("a"), TEXT)

    def test_pandas(self):
        pandas = optional("pandas")
        table = pandas.DataFrame({"n": range(999), "name": "é"})
        for kind in "bt":
            text = {"encoding": "utf-8"} if kind == "t" else {}
            with aivfz.open("f", "w" + kind, **text) as file:
                table.to_csv(file, index=False)
            with aivfz.open("f", "r" + kind, **text) as file:
                self.assertTrue(pandas.read_csv(file).equals(table))

    def test_numpy_save(self):
        numpy = optional("numpy")
        array = numpy.arange(99_999.0)
        with aivfz.open("f", "w") as file:
            numpy.save(file, array)
            self.assertEqual(file.write(array[::2]), 400_000)
        with aivfz.open("f") as file:
            self.assertTrue((numpy.load(file) == array).all())
            self.assert_same(file.read(), array[::2].tobytes())

    def test_shutil(self):
        aivfz.register()
        aivfz.register()
        os.makedirs("tree/deep")
        Path("tree/deep/a").write_bytes(TEXT)
        path = shutil.make_archive("tree/saved", "aivftar", root_dir="tree")
        self.assertEqual(path, os.path.abspath("tree/saved.tar.aivf"))
        shutil.unpack_archive(path, "copy")
        self.assertEqual(os.listdir("copy"), ["deep"])
        self.assert_same(Path("copy/deep/a").read_bytes(), TEXT)
        os.truncate(path, os.path.getsize(path) - 1)
        self.assertRaises(aivfz.TruncatedError, shutil.unpack_archive, path, "cut")

    def test_fsspec(self):
        fsspec = optional("fsspec")
        aivfz.register()
        for url in ("memory://notes.aivf", "notes.aivf"):
            with fsspec.open(url, "wt", compression="infer", encoding="utf-16") as file:
                file.write("é\n" * 999)
            with fsspec.open(url, "rb") as file:
                self.assertEqual(aivfz.decompress(file.read()), ("é\n" * 999).encode("utf-16"))
            with fsspec.open(url, "rt", compression="infer", encoding="utf-16") as file:
                self.assertEqual(list(file), ["é\n"] * 999)
