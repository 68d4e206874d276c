// Writes a block, or a stream that is modelled again, as parts. The partition's choices rest on
// samples; where they are in doubt, the rivals are written and weighed.
#pragma once

#include <functional>
#include <optional>

#include "plan/parts/modeller.hpp"
#include "plan/parts/partition.hpp"

namespace aivf::detail {

/// Its calls must cover the content in order.
class ContentWriter {
 public:
  ContentWriter(Modeller& modeller, Bytes content, const Scope& scope);

  /// Writes a range, which may be empty, in the ways that suit it.
  void write(std::size_t begin, std::size_t end);

  /// Writes all the content as a symbol stream, with its form.
  void write_stream();

  /// Writes a range in the way that `part` says.
  void write_as(const Part& part);

  /// Writes a range as `write` does, if that `is_sure` to be best or matches turn out no better.
  void write_with(std::size_t begin, std::size_t end, bool is_sure,
                  const std::function<void()>& write);

  /// Neighbouring ranges that are left to matches wait to be written as one, until this is called.
  void write_pending_matches(std::size_t end);

 private:
  /// The best way so far to write a part. Without a trial, that is the partition's.
  struct Lead {
    float bits = 0;
    std::optional<Trial> trial;
    float plain_bits = 0;  ///< Of the partition's way.
  };

  /// A parser, which is made and shown the content when it is first needed.
  struct LazyParser {
    std::unique_ptr<MatchParser>& parser;
    int level;
    bool has_begun = false;

    MatchParser& get(Isa isa) {
      if (!parser) parser = MatchParser::for_level(isa, level);
      return *parser;
    }
  };

  Partitioner& partitioner();
  void write_parts(const std::vector<Part>& parts);
  void contest(const Part& part);
  /// Replaces the estimate of the partition's way by a trial of it.
  void make_sure(const Part& part, Lead& lead);
  /// A rival takes the lead if it comes below `share` of it.
  void challenge(Lead& lead, float share, const std::function<void()>& write);
  void try_filters(const Part& part, Lead& lead);
  void try_mappings(const Part& part, Lead& lead);
  [[nodiscard]] bool has_rival_matches(const Part& part, float bits) const;
  bool matches_win(const Part& part, Lead& lead);
  bool has_stray_matches(const Part& part);
  void try_matches(const Part& part, Lead& lead, float share);
  float scouted_bits(std::size_t begin, std::size_t end);
  float sampled_match_bits(const Part& part, const Lead& lead);
  void write_aligned(const Part& part);
  void write_plainly(const Part& part);

  /// The streams last until any parser runs again.
  LzStreams parse_with(LazyParser& lazy, std::size_t begin, std::size_t end);
  void write_lasting_matches(std::size_t begin, std::size_t end);

  Modeller& modeller_;
  Isa isa_;
  Bytes content_;
  Scope scope_;
  Effort effort_;
  std::optional<Partitioner> partitioner_;
  LazyParser parser_;
  LazyParser scout_;

  std::size_t written_ = 0;  ///< What lies between here and the next part is left to matches.
};

}  // namespace aivf::detail
