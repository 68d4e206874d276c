#include "transform/part_model.hpp"

#include "transform/branches/branches.hpp"
#include "transform/fields/fields.hpp"
#include "transform/fields/leads.hpp"
#include "transform/filter/filter.hpp"
#include "transform/matches/matches.hpp"
#include "transform/numbers/lookup.hpp"
#include "transform/numbers/records.hpp"
#include "transform/numbers/scaled.hpp"
#include "transform/numbers/sparse.hpp"
#include "transform/utf16/utf16.hpp"

namespace aivf::detail {
namespace {

constexpr unsigned first_version_with(PartModel model) {
  return model <= PartModel::filter ? 1 : model <= PartModel::branches ? 2 : 3;
}

}  // namespace

std::unique_ptr<Step> read_step(PartModel model, PartReader& reader, const PartPlace& place) {
  const auto number = static_cast<std::uint8_t>(model);
  if (reader.version() < first_version_with(model)) throw_unsupported("model", number);
  switch (model) {
    case PartModel::bytes:
      break;
    case PartModel::matches:
    case PartModel::differences:
      return read_matches(reader, place, model == PartModel::differences);
    case PartModel::filter:
      return read_filter(reader, place);
    case PartModel::fields:
      return read_fields(reader, place);
    case PartModel::records:
      return read_records(reader, place);
    case PartModel::scaled:
      return read_scaled(reader, place);
    case PartModel::lookup:
      return read_lookup(reader, place);
    case PartModel::sparse:
      return read_sparse(reader, place);
    case PartModel::branches:
      return read_branches(reader, place);
    case PartModel::leads:
      return read_leads(reader, place);
    case PartModel::utf16:
      return read_utf16(reader, place);
  }
  throw_unsupported("model", number);
}

}  // namespace aivf::detail
