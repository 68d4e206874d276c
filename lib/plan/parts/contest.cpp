// The half of ContentWriter that weighs the rivals for one part.
#include <algorithm>
#include <limits>
#include <utility>

#include "plan/numbers/mappings.hpp"
#include "plan/numbers/table_maker.hpp"
#include "plan/parts/content_writer.hpp"
#include "transform/matches/matches.hpp"
#include "transform/numbers/sparse.hpp"

namespace aivf::detail {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

/// A rival that comes below this share of a mere estimate has won.
constexpr float clear_share = 0.93F;
/// So few samples stand for a shorter part among others that it is written before it is judged.
constexpr std::size_t least_trusted_part = std::size_t{512} << 10;

/// A scale or a table is another pass for the decoder, so it must come below this share.
constexpr float mapping_share = 0.98F;
/// In bits per byte: below this, a mapping would gain too little for its time.
constexpr float least_mapped_cost = 0.01F;

/// Matches are slower than all else, so a near tie goes against them.
constexpr float matches_share = 0.997F;
/// In bits per byte. Archives of compressed files cost more, and the probe's windows are too short
/// to meet their few matches, in headers and names.
constexpr float cost_of_noise = 7;
constexpr float noise_share = 0.99F;
constexpr std::size_t noise_sample_size = std::size_t{16} << 10;
/// However many matches the probe has missed, they leave this share of its estimate.
constexpr float least_match_share = 0.4F;

/// A quick look at matches parses an eighth of a part, and measures the second half of that, by
/// when its tables have filled. A shorter part is parsed whole, unless all the content is so
/// short that this would double the time.
constexpr std::size_t longest_scouting = std::size_t{128} << 10;
constexpr std::size_t least_sampled_part = std::size_t{192} << 10;
constexpr std::size_t least_scouted_content = std::size_t{128} << 10;
/// Such a look is wrong by up to a sixth, so matches that lead by less are parsed in full.
constexpr float least_scouted_share = 0.8F;

}  // namespace

void ContentWriter::contest(const Part& part) {
  Lead lead{part.bits, {}, part.bits};
  const bool may_map =
      scope_.known.may_map && (effort_.is_thorough || content_.size() >= least_scouted_content ||
                               (part.layout && part.layout->has_mappings));
  const float least_bits = least_mapped_cost * static_cast<float>(part.size());
  if (effort_.is_thorough || (part.layout ? part.bits < least_bits : part.bits < part.plain_bits))
    make_sure(part, lead);
  if (effort_.is_thorough && part.layout) try_filters(part, lead);
  if (part.layout && part.layout->fields.empty() && may_map &&
      (effort_.is_thorough || lead.bits >= least_bits))
    try_mappings(part, lead);
  if (matches_win(part, lead)) return;
  write_pending_matches(part.begin);
  if (lead.trial) {
    modeller_.accept(*lead.trial);
  } else {
    write_plainly(part);
  }
  written_ = part.end;
}

void ContentWriter::make_sure(const Part& part, Lead& lead) {
  if (lead.trial) return;
  lead.bits = infinity;
  challenge(lead, 1, [&] { write_plainly(part); });
  lead.plain_bits = lead.bits;
}

void ContentWriter::challenge(Lead& lead, float share, const std::function<void()>& write) {
  Trial trial = modeller_.attempt(write);
  if (trial.bits < share * lead.bits) lead = {trial.bits, std::move(trial), lead.plain_bits};
}

/// The next best layouts, and the plainest filters for the same elements, where they come close.
void ContentWriter::try_filters(const Part& part, Lead& lead) {
  std::vector rivals(part.rivals.begin(), part.rivals.end());
  rivals.resize(std::min(rivals.size(), effort_.rival_layouts));
  const auto& [filter, phase] = part.layout->placed;
  if (part.layout->fields.empty()) {
    const Sample sample(isa_, content_, part.begin, part.end, Sample::most_windows);
    const float limit = effort_.most_rival_excess * part.layout->cost(sample);
    for (const Filter& plainer :
         {Filter{filter.format}, Filter{filter.format, Transform::rotate},
          Filter{filter.format, Transform::delta, std::max(filter.stride, 1U)}}) {
      const bool is_known =
          plainer == filter || std::any_of(rivals.begin(), rivals.end(), [&](const auto& rival) {
            return rival->placed.filter == plainer;
          });
      if (!is_known && sample.cost({plainer, phase}) < limit)
        rivals.push_back(std::make_shared<const Layout>(Layout{{plainer, phase}, {}}));
    }
  }
  for (const auto& rival : rivals)
    challenge(lead, 1, [&] { write_aligned({part.begin, part.end, Way::numbers, rival}); });
}

void ContentWriter::try_mappings(const Part& part, Lead& lead) {
  const Bytes array = content_.subspan(part.begin, part.size());
  const ElementFormat format = part.layout->placed.filter.format;
  if (format.width < least_mapped_width && !effort_.is_thorough) return;
  const Mappings found = find_mappings(isa_, format, scope_.known.elements.kind, array);
  const auto offer = [&](float share, const std::function<void()>& write) {
    Trial trial = modeller_.attempt(write);
    if (trial.bits >= clear_share * lead.bits) make_sure(part, lead);
    const bool wins = trial.bits < share * lead.bits;
    if (wins) lead = {trial.bits, std::move(trial), lead.plain_bits};
    return wins;
  };
  // What a fill value leaves of the array has trials of its own.
  if (found.fill && offer(1, [&] { write_sparse(modeller_, isa_, format, *found.fill, array); }) &&
      !effort_.is_thorough)
    return;
  if (found.scale)
    offer(mapping_share, [&] { write_scaled(modeller_, isa_, *found.scale, array); });
  if (const auto table =
          found.table ? make_value_table(modeller_, isa_, format, array) : std::nullopt)
    offer(mapping_share, [&] { write_lookup(modeller_, *table, array); });
}

bool ContentWriter::has_rival_matches(const Part& part, float bits) const {
  if (part.way == Way::bytes) {
    // What states can foresee is what the probe's short windows miss of matches.
    if (part.bits < part.plain_bits) return true;
    // Without them, bytes have won by the same estimate before.
    if (!effort_.is_thorough) return false;
  }
  const float gain = 1 - part.match_bits / (part.plain_bits + 1);
  const float least_share =
      std::max(effort_.unseen_share - effort_.most_missed_gain * gain, least_match_share);
  return least_share * part.match_bits < bits;
}

/// If so, the part is left pending. Matches that have been written in full become the lead instead.
bool ContentWriter::matches_win(const Part& part, Lead& lead) {
  const auto seems_beaten = [&] {
    return !effort_.is_thorough && part.match_bits < clear_share * lead.bits;
  };
  if (seems_beaten()) return true;
  if (part.layout && part.size() < least_trusted_part && 2 * part.size() < content_.size())
    make_sure(part, lead);
  if (seems_beaten()) return true;
  const bool may_be_archive = modeller_.depth() == 0 && scope_.known.elements.size == 0;
  if (!effort_.is_thorough && may_be_archive &&
      lead.bits > cost_of_noise * static_cast<float>(part.size()) && has_stray_matches(part)) {
    try_matches(part, lead, noise_share);
    return false;
  }
  if (!has_rival_matches(part, lead.bits)) return false;
  if (!effort_.is_thorough && content_.size() < least_scouted_content)
    return part.match_bits < lead.bits;

  const bool scouts_all = effort_.is_thorough || part.size() < least_sampled_part;
  const float estimate = lead.plain_bits;
  float scouted = scouts_all ? scouted_bits(part.begin, part.end) : sampled_match_bits(part, lead);
  if (scouted >= clear_share * lead.bits) make_sure(part, lead);
  // The sample was measured against the layout, and so shares the error of its estimate.
  if (!scouts_all && part.layout) scouted *= (lead.plain_bits + 1) / (estimate + 1);
  if (scouted < (effort_.is_thorough || !scouts_all ? least_scouted_share : 1) * lead.bits)
    return true;
  if (effort_.least_parser_share * scouted < lead.bits) try_matches(part, lead, matches_share);
  return false;
}

/// Looks for members that come twice, and then at the middle, and at the end, where an archive has
/// its directory.
bool ContentWriter::has_stray_matches(const Part& part) {
  if (partitioner().probe().copied_share(part.begin, part.end) > 1 - noise_share) return true;
  const std::size_t size = std::min(noise_sample_size, part.size() / 4 + 1);
  MatchParser& scout = scout_.get(isa_);
  scout_.has_begun = false;
  return std::ranges::any_of(
      std::array{part.begin + part.size() / 2, part.end - size}, [&](std::size_t begin) {
        const Bytes literals =
            scout.parse_alone(content_.subspan(begin, size), modeller_.sequence_memory())
                .symbols[lz_literals];
        return static_cast<float>(literals.size()) < noise_share * static_cast<float>(size);
      });
}

void ContentWriter::try_matches(const Part& part, Lead& lead, float share) {
  make_sure(part, lead);
  write_pending_matches(part.begin);
  challenge(lead, share, [&] { write_lasting_matches(part.begin, part.end); });
}

float ContentWriter::scouted_bits(std::size_t begin, std::size_t end) {
  const LzStreams streams = parse_with(scout_, begin, end);
  return modeller_.attempt([&] { write_matches(modeller_, end - begin, streams); }).bits;
}

float ContentWriter::sampled_match_bits(const Part& part, const Lead& lead) {
  const std::size_t size = part.size();

  const std::size_t scouted = std::min(size / 8, longest_scouting);
  const std::size_t end = part.begin + size / 2 + scouted / 2;
  const std::size_t begin = end - scouted / 2;
  parse_with(scout_, end - scouted, begin);
  const float bits = scouted_bits(begin, end);
  if (part.way == Way::matches)
    return bits * static_cast<float>(size) / static_cast<float>(end - begin);
  // The stretch may be easier or harder than the rest, for the part's own way just as for matches.
  const float own_bits =
      modeller_.attempt([&] {
                 write_aligned({begin, end, part.way, part.layout});
               })
          .bits;
  return (part.layout ? lead.plain_bits : part.plain_bits) * bits / own_bits;
}

}  // namespace aivf::detail
