// The one routine that chooses between the ways to write a section.
#pragma once

#include <optional>
#include <vector>

#include "plan/choice/modeller.hpp"
#include "plan/choice/survey.hpp"

namespace aivf::detail {

class Race {
 public:
  /// Enters what the ways propose. Those that their estimates leave in contention run in heats: all
  /// are written on the same few pieces, which grow for as long as the budget lasts.
  Race(Glance& glance, Section section);

  /// Takes in the range of the next race, if both are decided for the same way.
  bool join(const Race& next);

  /// Writes the winner. If that is still open, the leader is written in full and held back, and so
  /// is any other that may then gain enough for the time that this takes.
  void finish();

 private:
  struct Contender {
    Proposal proposal;
    std::size_t way = 0;
    Estimate estimate{};
    bool is_measured = false;  ///< On the whole range, if only by its sketch.
    bool is_written = false;
  };

  void enter(Glance& glance, Section& section);
  /// With `sign` times the doubt added to its bits.
  [[nodiscard]] float price(const Contender& contender, float sign = 0) const;
  /// Sorts the contenders by price. Returns how many may be the best, and puts those first.
  std::size_t rank();
  [[nodiscard]] bool is_worth_a_heat(float nanoseconds) const;
  void run_heat(std::size_t piece_size);
  float sketch(const Proposal& proposal, Range piece);
  void measure(Contender& contender);
  /// The one to measure next, or null if the race is over.
  Contender* next_to_measure();

  Content* content_;
  Range range_;
  Budget budget_;
  std::vector<Contender> contenders_;
  std::size_t in_contention_ = 1;
  std::optional<Trial> best_trial_;  ///< Of the cheapest contender that is written.
  float best_price_ = 0;
};

}  // namespace aivf::detail
