#include <string>

#include "aivf/dictionary.hpp"
#include "aivf/stream.hpp"
#include "train/dictionary_maker.hpp"
#include "train/item_encoder.hpp"
#include "train/item_sample.hpp"

namespace aivf {

using namespace detail;

namespace {

constexpr std::size_t least_size = std::size_t{4} << 10;
constexpr std::size_t most_size = std::size_t{16} << 20;
constexpr std::size_t least_items = 8;

void require(bool holds, const std::string& message) {
  if (!holds) throw Error(ErrorKind::invalid_argument, message);
}

struct Trial {
  std::vector<Bytes> training;
  std::vector<Bytes> held_back;
};

/// Holds back one item of each eight, or of more if there are many.
Trial split(const std::vector<Bytes>& items) {
  constexpr std::size_t enough = 2000;
  const std::size_t stretch = std::max(least_items, items.size() / enough);
  Trial trial;
  for (std::size_t i = 0; i < items.size(); ++i)
    (i % stretch == lot_of(i / stretch) % stretch ? trial.held_back : trial.training)
        .push_back(items[i]);
  return trial;
}

void measure(const Dictionary& dictionary, Items items, DictionaryInfo& info) {
  ItemEncoder encoder(select_isa(), dictionary);
  Compressor compressor;
  ByteVector stream(compress_bound(max_item_size));
  for (const Bytes item : items) {
    const std::size_t without = compressor.compress(item, stream);
    const auto [frame, has_rival] = encoder.encode(item, true);
    ++info.held_back_items;
    info.held_back_bytes += item.size();
    info.bytes_without += without;
    info.bytes_with +=
        frame.empty() || (has_rival && without < frame.size()) ? without : frame.size();
  }
}

void require_gain(const DictionaryInfo& info) {
  // An item's frame is so much shorter than a stream's, whatever the dictionary has learnt.
  constexpr std::uint64_t framing = 5;
  constexpr std::uint64_t least_share = 32;
  require(info.bytes_with + framing * info.held_back_items + info.bytes_without / least_share <
              info.bytes_without,
          "the samples are too few, too large or too unlike each other for a dictionary to help: "
          "those held back take " +
              std::to_string(info.bytes_with) + " bytes with it and " +
              std::to_string(info.bytes_without) + " without");
}

}  // namespace

struct Trainer::Impl {
  TrainOptions options;
  ItemSample sample;

  /// For a step that takes the work from one share to another.
  [[nodiscard]] Report report(double from, double to) const {
    return [=, this](double share) {
      if (options.progress && !options.progress(from + share * (to - from)))
        throw Error(ErrorKind::cancelled, "the training was cancelled");
    };
  }
};

Trainer::Trainer(const TrainOptions& options) : impl_(new Impl{options, {}}) {
  require(options.size >= least_size && options.size <= most_size,
          "the size of a dictionary must be from 4 KiB to 16 MiB");
  require(options.states <= max_states,
          "the number of states must be at most " + std::to_string(max_states));
}
Trainer::Trainer(Trainer&& other) noexcept = default;
Trainer& Trainer::operator=(Trainer&& other) noexcept = default;
Trainer::~Trainer() = default;

void Trainer::add(Bytes item) { impl_->sample.add(item); }

Dictionary Trainer::finish() const {
  const std::vector<Bytes> items = impl_->sample.items();
  require(items.size() >= least_items,
          "too few samples: a dictionary needs at least " + std::to_string(least_items) +
              " items that are not empty, and better a thousand, but there are " +
              std::to_string(items.size()));
  // Where items are scarce, those that were held back are worth a second run.
  const bool runs_twice =
      !impl_->sample.has_dropped_any() || impl_->options.solver == Solver::ellipsoid;
  const double trial_share = runs_twice ? 0.5 : 1;
  const Trial trial = split(items);
  MadeDictionary made =
      make_dictionary(trial.training, impl_->options, true, impl_->report(0, trial_share));
  DictionaryInfo notes{.samples = impl_->sample.offered()};
  measure(Dictionary::load(made.saved(notes)), trial.held_back, notes);
  require_gain(notes);
  if (runs_twice)
    made = make_dictionary(items, impl_->options, false, impl_->report(trial_share, 1));
  impl_->report(0, 1)(1);
  return Dictionary::load(made.saved(notes));
}

}  // namespace aivf
