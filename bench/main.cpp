// aivfz-bench: compares aivfz with its peers.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdlib>
#include <thread>

#include "bench_config.hpp"
#include "modes.hpp"
#include "process.hpp"

namespace bench {
namespace {

constexpr int usage_status = 2;

struct Mode {
  const char* name;
  void (*measure)(Run&);
  const char* help;
  std::vector<std::string> rows;  ///< Those that it takes unless rows are named; none is the usual.
};

const std::vector<Mode> modes{
    {"files", compare_files, "every row on every file, with totals for each folder, and plots", {}},
    {"versus",
     compare_with_peer,
     "the rows against --peer: each file, median, total and worst",
     {"default"}},
    {"sample",
     compare_sample,
     "the same by size, on a few files of each suffix; try it on /usr",
     {"default"}},
    {"pieces",
     compare_pieces,
     "each file in small pieces, with reused contexts",
     {"default", "zstd-3"}},
    {"dictionary",
     compare_dictionaries,
     "a file's lines or a tar's members, half to train on, against zstd's dictionary",
     {}},
    {"training",
     measure_training,
     "time and memory to train a dictionary on 100 MB of those items",
     {}},
    {"seek",
     compare_seeking,
     "random 4 KiB reads from 64 KiB blocks; opening 100 MiB and 10 GiB",
     {}},
    {"long",
     compare_long_matches,
     "--long on five copies of 9 MiB of noise, and two of the files",
     {}},
    {"regret",
     compare_regret,
     "the size of --model auto over the best forced model's, at -3 and -9",
     {}},
    {"levels",
     compare_levels,
     "the size at each level, and whether one is over 2% above a lower one",
     {}},
    {"threads",
     compare_threads,
     "two threads against one, on 256 MiB made of the files",
     {"default", "bytes"}},
    {"scaling",
     compare_lengths,
     "streaming time and memory, on 32 MiB made of the files and ten times that",
     {"default", "bytes"}},
    {"design",
     compare_design,
     "one optimal design, in MiB that the encoder codes in that time",
     {}},
    {"startup",
     compare_startup,
     "the aivfz and zstd commands as whole processes, on 4 KiB of each file",
     {}},
};

struct Request {
  std::vector<std::string> paths;
  std::vector<std::string> rows;
  std::vector<std::string> modes{"files"};
  std::string peer = "zstd-3";
  std::string out = BENCH_BUILD_DIR "/bench/results";
};

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

void declare_options(CLI::App& app, Request& request, Run& run) {
  std::vector<std::string> row_names;
  std::vector<std::string> mode_names{"all"};
  std::string footer = "Modes:";
  for (const auto& mode : modes) {
    mode_names.emplace_back(mode.name);
    footer += fmt::format("\n  {:<14}{}", mode.name, mode.help);
  }
  footer += "\n\nRows:";
  for (const auto& row : all_rows(true)) {
    row_names.push_back(row.name);
    footer += fmt::format("\n  {:<14}{}", row.name, row.description);
  }
  app.footer(footer);

  const auto add_list = [&](const char* flag, std::vector<std::string>& list,
                            const std::vector<std::string>& names, const char* help) {
    app.add_option(flag, list, help)
        ->delimiter(',')
        ->allow_extra_args(false)
        ->check(CLI::IsMember(names))
        ->option_text("A,B,...");
  };
  app.add_option("PATH", request.paths, "Files and folders (default: all of corpora/data)");
  add_list("--mode", request.modes, mode_names, "What to measure, or all (default: files)");
  add_list("--rows", request.rows, row_names,
           "Default: all but -2, -5, -7 and -8 for files, and a few for the other modes");
  app.add_option("--peer", request.peer,
                 "The row for versus and sample to compare with (default: zstd-3)")
      ->check(CLI::IsMember(row_names))
      ->option_text("ROW");
  app.add_option("--seed", run.sampling.seed, "Picks the sample (default: 1)")->option_text("N");
  app.add_option(
         "--per-suffix", run.sampling.per_suffix,
         "The most files of one suffix in each of the sample's classes of size (default: 3)")
      ->check(CLI::Range(1, 1 << 20))
      ->option_text("N");
  app.add_option("--per-class", run.sampling.per_class,
                 "The most files in each class, from its commonest suffixes (default: 120)")
      ->check(CLI::Range(1, 1 << 20))
      ->option_text("N");
  app.add_option("--runs", run.effort.runs, "The fastest of N runs counts (default: 5)")
      ->check(CLI::Range(1, 10000))
      ->option_text("N");
  app.add_option("--patience", run.effort.patience,
                 "A row stops compressing a file again after S seconds (default: 0.5)")
      ->check(CLI::NonNegativeNumber)
      ->option_text("S");
  app.add_option(
         "--size", run.size_mib,
         "The input's size for threads, scaling, training, seek and long; the most of a file for "
         "pieces, regret, levels, versus and sample (which takes 4)")
      ->check(CLI::Range(1, 1 << 16))
      ->option_text("MIB");
  app.add_option("--pieces", run.piece_kib, "The sizes of pieces, in KiB (default: 4,16,64)")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::Range(1, 1 << 16))
      ->option_text("A,B,...");
  app.add_option("--levels", run.levels, "The levels for the modes regret and levels")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::Range(1, 9))
      ->option_text("A,B,...");
  app.add_flag("!--no-checksum", run.checksum, "Turn content checksums off for every row");
  app.add_flag("!--no-memory", run.effort.memory, "Skip the extra runs that find peak memory");
  app.add_flag("--brief", run.brief, "Show only totals and summaries");
  app.add_option("--out", request.out, "Where results go (default: bench/results in the build)")
      ->option_text("DIR");
  app.add_option("--tool", run.tool, "The aivfz command for startup (default: the one built)")
      ->option_text("PATH");
}

std::vector<Row> choose_rows(const std::vector<std::string>& names, bool checksum) {
  auto rows = all_rows(checksum);
  std::erase_if(rows, [&](const Row& row) {
    return names.empty() ? row.only_if_named : !contains(names, row.name);
  });
  return rows;
}

/// Says how the figures were taken, in words and for JSON.
Line describe(Run& run) {
  auto cpu = printable(proc_field("/proc/cpuinfo", "model name"));
  if (cpu.empty()) cpu = "unknown CPU";
  const char* forced = std::getenv("AIVF_KERNEL");  // NOLINT(concurrency-mt-unsafe)
  const auto kernel = forced != nullptr ? printable(forced) : "automatic";
  const std::string checksums = run.checksum ? "on" : "off";
  const std::size_t cores = std::thread::hardware_concurrency();
  run.summary = fmt::format(
      "aivfz {} ({}, {} kernels), zstd {}; {}, {} cores; checksums {}; fastest of {} runs.\n"
      "Ratios to a peer: a size below 1 and a speed above 1 are better.\n\n",
      aivf::version(), BENCH_BUILD, kernel, BENCH_ZSTD_VERSION, cpu, cores, checksums,
      run.effort.runs);
  return {{"aivfz", "", aivf::version()},
          {"zstd", "", BENCH_ZSTD_VERSION},
          {"build", "", BENCH_BUILD},
          {"kernels", "", kernel},
          {"cpu", "", cpu},
          {"cores", "", cores},
          {"checksums", "", checksums},
          {"runs", "", std::size_t{run.effort.runs}}};
}

int benchmark(Request request, Run& run) {
  if (request.paths.empty()) {
    run_command({"python3", BENCH_CORPORA_DIR "/prepare.py", "synthetic"}, "/dev/null");
    request.paths = {BENCH_CORPORA_DIR "/data"};
  }
  run.folders = find_inputs(request.paths, run.faults);
  if (run.folders.empty()) throw std::runtime_error("there are no files to measure");
  run.peer = choose_rows({request.peer}, run.checksum).front();
  run.out = request.out;
  std::filesystem::create_directories(run.out);

  const auto facts = describe(run);
  fmt::print("{}", run.summary);
  for (const auto& mode : modes) {
    if (!contains(request.modes, mode.name) && !contains(request.modes, "all")) continue;
    run.rows = choose_rows(request.rows.empty() ? mode.rows : request.rows, run.checksum);
    try {
      mode.measure(run);
    } catch (const std::exception& error) {
      run.faults.add(mode.name, error.what());
    }
  }
  write_file(run.out / "results.json", to_json(facts, run.tables));
  write_file(run.out / "summary.md", run.summary);
  fmt::print("The results are in {}\n", printable(request.out));
  return run.faults.any() ? EXIT_FAILURE : EXIT_SUCCESS;
}

int parse_and_run(int argc, char** argv) {
  CLI::App app("Compares aivfz with its peers, and verifies every round trip.", "aivfz-bench");
  Request request;
  Run run;
  run.tool = BENCH_BUILD_DIR "/apps/aivfz";
  declare_options(app, request, run);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? EXIT_SUCCESS : usage_status;
  }
  return benchmark(request, run);
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  try {
    return bench::parse_and_run(argc, argv);
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "aivfz-bench: %s\n", error.what()));
    return EXIT_FAILURE;
  }
}
