#include "plan/choice/modeller.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "plan/choice/race.hpp"
#include "plan/choice/survey.hpp"
#include "plan/models.hpp"

namespace aivf::detail {
namespace {

/// A larger block is planned in segments of this size, which only matches reach across. That bounds
/// the memory that a part takes at both ends.
constexpr std::size_t segment_size = std::size_t{4} << 20;

/// Any content may be searched for so many nanoseconds, which finds the simplest arrays.
constexpr float least_budget = 7000;

/// The block's writer may turn a stream into runs, which adds less than a third.
constexpr std::size_t with_runs(std::size_t symbols) { return symbols + symbols / 3; }

/// A shorter stream cannot repay the fields of a part, nor a shorter plane the look for matches.
std::size_t least_modelled_size(StreamHint hint, const Level& level) {
  constexpr float nanoseconds_per_look = 5000;
  return hint.kind == StreamHint::plane
             ? static_cast<std::size_t>(nanoseconds_per_look / level.search_time)
             : 32;
}

Scope scope_of(StreamHint hint, unsigned depth) {
  if (hint.kind == StreamHint::plane) return {.may_be_numbers = false};
  if (hint.kind == StreamHint::bytes || hint.kind == StreamHint::text)
    return {.may_be_file = hint.kind == StreamHint::text, .may_map = false};
  return {.may_map = hint.kind == StreamHint::integers && depth < max_nesting,
          .elements = {hint.width, ElementKind::unknown, hint.big_endian},
          .is_aligned = true};
}

void write_forced(Content& content, Range range, const ModelSpec& model, unsigned stride) {
  if (model.part == PartModel::bytes) return write_as_bytes(content, range);
  if (model.part == PartModel::matches) return write_as_matches(content, range);
  Filter filter = model.filter;
  if (model.named.takes_stride) filter.stride = stride;
  const Sample sample(content.writer.isa(), content.bytes, range.begin, range.end,
                      Sample::most_windows);
  write_filtered(content, range, place_filter(sample, filter));
}

/// A segment is either all distant repeats, which overrule any sample, or has few of them.
std::pair<Range, bool> segment_at(const Content& content, std::size_t begin) {
  constexpr std::size_t step = std::size_t{32} << 10;
  constexpr float share_of_a_copy = 0.7F;
  const std::size_t limit = std::min(begin + segment_size, content.bytes.size());
  const auto is_copy = [&](std::size_t at) {
    return repeated_share(content.repeats, at, std::min(at + step, limit)) >= share_of_a_copy;
  };
  std::size_t end = begin;
  while (end < limit && is_copy(end) == is_copy(begin)) end = std::min(end + step, limit);
  return {{begin, end}, is_copy(begin)};
}

}  // namespace

std::size_t Modeller::memory_for(int level, std::size_t block_size) {
  // Measured: the streams of each depth and of the trials that lose, and the columns of tables.
  const std::size_t segments = level_of(level).is_fast() ? 24 : 48;
  return segments * std::min(block_size, segment_size) + MatchParser::memory_for(level, block_size);
}

void Modeller::write_block(Isa isa, Bytes block, const CompressOptions& options, const Level& level,
                           bool has_states, PartWriter& writer) {
  const ModelSpec model = spec_of(options.model).value();
  isa_ = isa;
  level_ = &level;
  format_ = options.format;
  has_states_ = has_states;
  models_streams_ = !model.part;
  writer_ = &writer;
  depth_ = 0;
  clock_ = 0;
  budget_ = {most_symbols_for(block.size()) - with_runs(most_symbols_per_byte * block.size())};
  std::vector<Repeat> repeats;
  if ((options.long_matches || block.size() > segment_size) &&
      (options.model == Model::automatic || options.model == Model::lz)) {
    repeats = find_repeats(block, workshops_[0].probe_memory);
  }
  Content content(*this, workshops_[0], block,
                  {.may_be_file = options.elements.size == 0,
                   .elements = options.elements,
                   .is_aligned = std::has_single_bit(options.elements.size)},
                  repeats);
  for (std::size_t begin = 0; begin < block.size();) {
    const auto [segment, is_copy] = segment_at(content, begin);
    begin = segment.end;
    if (model.part) {
      write_forced(content, segment, model, options.stride);
    } else if (is_copy) {
      write_as_matches(content, segment);
    } else {
      for (Race& race : start_races(content, segment)) race.finish();
    }
  }
}

std::vector<Race> Modeller::start_races(Content& content, Range range) {
  std::vector<Race> races;
  const auto start = [&](Section section, const TextProposal* text_plan) {
    // Each trial has races of its own, so their budgets must shrink for the sum to be bounded.
    const float time = level_->is_fast() ? level_->search_time
                                         : level_->search_time / static_cast<float>(1 << depth_);
    Budget budget{least_budget + time * static_cast<float>(section.range.size())};
    Glance glance(content, section.range, budget, text_plan);
    Race race(glance, std::move(section));
    if (races.empty() || !races.back().join(race)) races.push_back(std::move(race));
  };
  std::size_t done = range.begin;
  const auto start_until = [&](std::size_t end) {
    if (done == end) return;
    for (Section& section : survey(content, {done, end})) start(std::move(section), nullptr);
  };
  if (content.scope.may_be_file && level_->parser > 1) {
    for (const TextProposal& text :
         text_finder_.find(isa_, {format_, !level_->is_fast()}, content.at(range))) {
      start_until(range.begin + text.begin);
      done = range.begin + text.end;
      start({{range.begin + text.begin, done}}, &text);
    }
  }
  start_until(range.end);
  return races;
}

void Modeller::stream(Bytes symbols) {
  budget_.handed += symbols.size();
  writer_->stream(symbols);
}

void Modeller::hinted_stream(Bytes symbols, StreamHint hint) {
  const std::size_t set_aside = with_runs(most_symbols_per_byte * symbols.size());
  if (!models_streams_ || hint.kind == StreamHint::symbols ||
      symbols.size() < least_modelled_size(hint, *level_) || symbols.size() > segment_size ||
      depth_ == max_nesting || set_aside > budget_.spare) {
    return stream(symbols);
  }
  const std::size_t handed_above = std::exchange(budget_.handed, 0) + symbols.size();
  budget_.spare -= set_aside;
  ++depth_;
  Content content(*this, workshops_[depth_], symbols, scope_of(hint, depth_));
  Draft draft(*writer_);
  PartWriter* const outer = std::exchange(writer_, &draft);
  if (hint.kind == StreamHint::program) {
    write_as_matches(content, {0, symbols.size()});
  } else {
    for (Race& race : start_races(content, {0, symbols.size()})) race.finish();
  }
  writer_ = outer;
  if (draft.is_just(symbols)) {
    outer->stream(symbols);
  } else {
    fields().push_back(static_cast<std::uint8_t>(StreamForm::parts));
    draft.hand_to(*outer);
  }
  --depth_;
  budget_ = {budget_.spare + set_aside - with_runs(budget_.handed), handed_above};
}

Trial Modeller::attempt(const std::function<void()>& write, float scale) {
  const SymbolBudget before = budget_;
  const double start = clock_;
  Draft draft(*writer_);
  PartWriter* const outer = std::exchange(writer_, &draft);
  Arena::Loan memory(arena(), write);
  writer_ = outer;
  // The trial keeps what it used, since other parts may be written before it is accepted.
  Trial trial{std::move(draft),
              std::move(memory),
              {before.spare - budget_.spare, budget_.handed - before.handed}};
  budget_ = before;
  trial.bits = trial.draft.bits(scale, [&](Bytes symbols) { return weigh(symbols, scale); });
  trial.nanoseconds = static_cast<float>(clock_ - start);
  return trial;
}

float Modeller::weigh(Bytes symbols, float scale) {
  spend(Weigher::nanoseconds_for(level_->weighing), symbols.size());
  return weigher_.bits(isa_, level_->weighing, states(), symbols, scale);
}

void Modeller::accept(Trial& trial) {
  trial.memory.keep();
  trial.draft.hand_to(*writer_);
  budget_ = {budget_.spare - trial.budget.spare, budget_.handed + trial.budget.handed};
}

}  // namespace aivf::detail
