#include "plan/parts/modeller.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "plan/models.hpp"
#include "plan/parts/content_writer.hpp"

namespace aivf::detail {
namespace {

/// A larger block is planned in segments of this size, which only matches reach across. That bounds
/// the memory that a part takes at both ends.
constexpr std::size_t segment_size = std::size_t{4} << 20;

/// The samples cannot see distant repeats, so those overrule them: a chunk that is mostly a copy
/// gets matches whatever it holds.
constexpr std::size_t repeat_chunk_size = std::size_t{32} << 10;
constexpr float share_of_a_copy = 0.7F;

/// A shorter stream cannot repay the fields of a part.
constexpr std::size_t least_modelled_size = 32;

/// The block's writer may turn a stream into runs, which adds less than a third.
constexpr std::size_t with_runs(std::size_t symbols) { return symbols + symbols / 3; }

Scope scope_of(StreamHint hint, unsigned depth) {
  if (hint.kind == StreamHint::plane) return {.has_numbers = false};
  if (hint.kind == StreamHint::bytes) return {.known = {.elements = {}, .may_map = false}};
  return {.known = {.elements = {hint.width, ElementKind::unknown, hint.big_endian},
                    .is_aligned = true,
                    .may_map = hint.kind == StreamHint::integers && depth < max_nesting}};
}

Part forced_part(Isa isa, Bytes block, std::size_t begin, std::size_t end, const ModelSpec& model,
                 unsigned stride) {
  Part part{begin, end, model.part == PartModel::bytes ? Way::bytes : Way::matches, nullptr};
  if (model.part != PartModel::filter) return part;
  Filter filter = model.filter;
  if (model.named.takes_stride) filter.stride = stride;
  const Sample sample(isa, block, begin, end, Sample::most_windows);
  part.way = Way::numbers;
  part.layout = std::make_shared<const Layout>(Layout{place_filter(sample, filter), {}});
  return part;
}

}  // namespace

std::size_t Modeller::memory_for(int level, std::size_t block_size) {
  // Measured: the streams of each depth and of the trials that lose, and the columns of tables.
  const std::size_t segments = effort_for(level).is_thorough ? 48 : 24;
  return segments * std::min(block_size, segment_size) + MatchParser::memory_for(level, block_size);
}

void Modeller::write_block(Isa isa, Bytes block, const CompressOptions& options, bool has_states,
                           PartWriter& writer) {
  const ModelSpec model = spec_of(options.model).value();
  isa_ = isa;
  level_ = options.level;
  format_ = version_to_write(options.format);
  effort_ = effort_for(level_);
  effort_.level_of_states = has_states ? level_ : 0;
  models_streams_ = !model.part;
  writer_ = &writer;
  depth_ = 0;
  budget_ = {most_symbols_for(block.size()) - with_runs(most_symbols_per_byte * block.size())};
  ContentWriter content(*this, block,
                        {.has_programs = true,
                         .known = {options.elements, std::has_single_bit(options.elements.size)}});
  repeats_.clear();
  if ((options.long_matches || block.size() > segment_size) &&
      (options.model == Model::automatic || options.model == Model::lz)) {
    repeats_ = find_repeats(block, workshop().probe_memory);
  }
  const auto chunk_end = [&](std::size_t begin) {
    return std::min(begin + repeat_chunk_size, block.size());
  };
  const auto is_copy = [&](std::size_t begin) {
    return repeated_share(repeats_, begin, chunk_end(begin)) >= share_of_a_copy;
  };
  for (std::size_t begin = 0, end = 0; begin < block.size(); begin = end) {
    do {
      end = chunk_end(end);
    } while (end < block.size() && end - begin < segment_size && is_copy(end) == is_copy(begin));
    if (model.part) {
      content.write_as(forced_part(isa, block, begin, end, model, options.stride));
    } else if (!is_copy(begin)) {
      content.write(options.elements.size > 0 ? begin : write_tables(content, block, begin, end),
                    end);
    }
    content.write_pending_matches(end);
  }
}

/// Writes a segment up to the end of its last table, and returns where that is.
std::size_t Modeller::write_tables(ContentWriter& content, Bytes block, std::size_t begin,
                                   std::size_t end) {
  std::size_t done = begin;
  const Bytes text = block.subspan(begin, end - begin);
  for (const TextProposal& found : text_.find(isa_, {format_, effort_.is_thorough}, text)) {
    content.write(done, begin + found.begin);
    done = begin + found.end;
    content.write_with(begin + found.begin, done, false, [&] {
      text_.write(isa_, found, text.subspan(found.begin, found.end - found.begin), *this);
    });
  }
  return done;
}

void Modeller::stream(Bytes symbols) {
  budget_.handed += symbols.size();
  writer_->stream(symbols);
}

void Modeller::hinted_stream(Bytes symbols, StreamHint hint) {
  const std::size_t set_aside = with_runs(most_symbols_per_byte * symbols.size());
  if (!models_streams_ || hint.kind == StreamHint::symbols ||
      symbols.size() <
          (hint.kind == StreamHint::plane ? effort_.least_modelled_plane : least_modelled_size) ||
      symbols.size() > segment_size || depth_ == max_nesting || set_aside > budget_.spare) {
    return stream(symbols);
  }
  const std::size_t handed_above = std::exchange(budget_.handed, 0) + symbols.size();
  budget_.spare -= set_aside;
  ++depth_;
  ContentWriter content(*this, symbols, scope_of(hint, depth_));
  if (hint.kind == StreamHint::program) {
    fields().push_back(static_cast<std::uint8_t>(StreamForm::parts));
    content.write_as({0, symbols.size(), Way::matches, nullptr});
  } else {
    content.write_stream();
  }
  --depth_;
  budget_ = {budget_.spare + set_aside - with_runs(budget_.handed), handed_above};
}

Trial Modeller::attempt(const std::function<void()>& write) {
  const SymbolBudget before = budget_;
  Draft draft(*writer_);
  PartWriter* const outer = std::exchange(writer_, &draft);
  Arena::Loan memory(arena(), write);
  writer_ = outer;
  // The trial keeps what it used, since other parts may be written before it is accepted.
  Trial trial{std::move(draft),
              std::move(memory),
              {before.spare - budget_.spare, budget_.handed - before.handed}};
  budget_ = before;
  trial.bits = trial.draft.bits([this](Bytes symbols) {
    return weigher_.bits(isa_, effort_.weighing, effort_.level_of_states, symbols);
  });
  return trial;
}

void Modeller::accept(Trial& trial) {
  trial.memory.keep();
  trial.draft.hand_to(*writer_);
  budget_ = {budget_.spare - trial.budget.spare, budget_.handed + trial.budget.handed};
}

}  // namespace aivf::detail
