#include <fmt/core.h>

#include "cli/options.hpp"

namespace aivfz {
namespace {

/// In lines that fit below the description of --model.
std::string list_of_models() {
  constexpr std::size_t indent = 21;
  constexpr std::size_t width = 80;
  std::string text;
  std::size_t column = width;
  for (const aivf::ModelName& model : aivf::model_names()) {
    const std::string word = std::string(" ") + model.name + ',';
    if (column + word.size() > width) {
      column = indent - 1;
      text.append("\n").append(column, ' ');
    }
    text += word;
    column += word.size();
  }
  text.pop_back();
  return text;
}

}  // namespace

std::string help_text() {
  return fmt::format(R"(Usage: aivfz compress   [OPTION...] [FILE...]   FILE -> FILE.aivf
       aivfz decompress [OPTION...] [FILE...]   FILE.aivf -> FILE
       aivfz test       [OPTION...] [FILE...]   verify, write nothing
       aivfz info       [OPTION...] [FILE...]   sizes, blocks, models and codes
       aivfz train      FILE... -o DICT         make a dictionary for small items
       aivfz design     ...                     design a code; see aivfz design -h
       aivfz [-d|-t|-l] [OPTION...] [FILE...]   the gzip-style form

No FILE, or "-", means standard input to standard output.

Files:
  -c, --stdout       write to standard output
  -o, --output PATH  write to PATH
      --output-dir DIR
                     write the results in DIR, which is made if need be
  -S, --suffix SUF   use SUF instead of .aivf
  -f, --force        overwrite files; allow compressed data on a terminal; with
                     -dc, copy input that is not compressed
  -k, --keep         keep the source (the default)
      --rm           delete the source once the output is checked and on disk
  -r, --recursive    go through directories
      --range OFFSET:LENGTH
                     decompress only these bytes, such as 1G:4K, or 1G: for the
                     rest
      --recover      decompress all that can be saved from a damaged file
      --sparse       leave holes for zeros, also if standard output is a file;
                     this is the default in a file that aivfz creates
      --no-sparse    write all zeros
  -n, --no-name      accepted for gzip's sake: no name or time is ever stored
  -z, --compress     the same as the compress command
  -d, --decompress   the same as the decompress command
  -t, --test         the same as the test command
  -l, --list         the same as the info command

Compression:
  -1 ... -9          effort (default 3); --fast is -1 and --best is -9
      --model NAME   what is done before coding (default auto):{}
      --stride N     channels, for the delta models (default 1)
      --block-size SIZE
                     16K to 64M; smaller seeks faster, larger finds more matches
      --long         the largest blocks, with a search for distant repeats
      --no-check     leave out the checksums of the content
      --verify       decode and compare each block first; always done from -4 on
      --format N     write only what a reader of format N, 2 or more, accepts
      --flush-timeout MS
                     write out input that has waited MS milliseconds for more

Codes:
      --shape NAME   auto (default), ladder or huffman
      --bits K       codeword length, 4 to 12 (default 8)
      --states N     at most N states a code, 1 to 64; 1 turns memory off
      --trees N      at most N parse trees a code
      --types LIST   exactly these types of tree, such as 0,1,3
      --solver NAME  always design and store optimal trees, by auto, iterative
                     or ellipsoid
      --classic      the paper's codec: --model bytes --shape ladder --solver auto
      --tunstall     Tunstall codes instead of AIVF codes, for comparison
      --insist       start a design even if it is expected to take hours

Training (also -r, --solver and --states):
      --lines        each line is an item, and not each file
      --size SIZE    the most that the dictionary may take (default 110K)

General:
  -D, --dictionary DICT
                     use a dictionary that train has made, in either direction
  -T, --threads N    0, the default, is all cores; the output never depends on it
      --memory SIZE  the most that decoding may hold, such as 1G (default 256M)
      --json         make info print JSON
      --tree         make info list each block's parts and their streams
  -q, --quiet        errors only
  -v, --verbose      say sizes and what was chosen
  -V, --version      print the version
  -h, --help         print this help

Exit status: 0 success, 1 failure, 2 wrong usage.
)",
                     list_of_models());
}

}  // namespace aivfz
