#include <exception>
#include <string>
#include <string_view>

#include "cli/failure.hpp"
#include "cli/options.hpp"
#include "commands/commands.hpp"
#include "commands/dictionary_file.hpp"
#include "commands/train.hpp"
#include "design/command.hpp"
#include "io/descriptor.hpp"
#include "io/output.hpp"
#include "io/signals.hpp"

namespace aivfz {
namespace {

int run(int argc, char** argv) {
  reserve_standard_descriptors();
  if (argc > 1 && std::string_view(argv[1]) == "design") {
    return run_design_command(argc - 1, argv + 1);
  }

  Options options = parse_options(argc, argv);
  if (options.dictionary_path) {
    Input input(*options.dictionary_path);
    options.compress.dictionary = options.decompress.dictionary = read_dictionary(input);
  }
  Console console(options.verbosity);
  install_signal_handlers();
  switch (options.command) {
    case Command::compress:
      return run_compress(options, console);
    case Command::decompress:
      return run_decompress(options, console);
    case Command::test:
      return run_test(options, console);
    case Command::info:
      return run_info(options, console);
    case Command::train:
      return run_train(options, console);
    case Command::help:
      print(help_text());
      break;
    case Command::version:
      print(std::string("aivfz ") + aivf::version() + "\n");
      break;
  }
  return exit_success;
}

}  // namespace
}  // namespace aivfz

int main(int argc, char** argv) {
  try {
    return aivfz::run(argc, argv);
  } catch (const aivfz::UsageError& error) {
    aivfz::Console().error(std::string(error.what()) + " (see aivfz --help)");
    return aivfz::exit_usage;
  } catch (const aivfz::ClosedPipe&) {
    return aivfz::exit_failure;
  } catch (const std::exception& error) {
    aivfz::Console().error(error.what());
    return aivfz::exit_failure;
  }
}
