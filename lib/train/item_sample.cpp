#include "train/item_sample.hpp"

#include "container/checksum.hpp"
#include "container/item_frame.hpp"

namespace aivf::detail {

std::uint64_t lot_of(std::uint64_t number) { return checksum({}, number); }

void ItemSample::add(Bytes item) {
  const std::uint64_t lot = lot_of(offered_++);
  item = item.first(std::min(item.size(), max_item_size));
  if (item.empty() || lot > highest_lot_) return;
  append_bytes(text_, item);
  entries_.push_back({lot, item.size()});
  while (text_.size() + entries_.size() * sizeof(Entry) > room) thin_out();
}

void ItemSample::thin_out() {
  highest_lot_ -= highest_lot_ / 8;
  const std::uint8_t* from = text_.data();
  std::size_t kept = 0;
  for (const Entry& entry : entries_) {
    if (entry.lot <= highest_lot_) {
      std::memmove(&text_[kept], from, entry.size);
      kept += entry.size;
    }
    from += entry.size;
  }
  text_.resize(kept);
  std::erase_if(entries_, [this](const Entry& entry) { return entry.lot > highest_lot_; });
}

std::vector<Bytes> ItemSample::items() const {
  std::vector<Bytes> items;
  items.reserve(entries_.size());
  const std::uint8_t* next = text_.data();
  for (const Entry& entry : entries_) {
    items.emplace_back(next, entry.size);
    next += entry.size;
  }
  return items;
}

}  // namespace aivf::detail
