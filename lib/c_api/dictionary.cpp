#include "aivf/dictionary.hpp"

#include <utility>
#include <vector>

#include "c_api/boundary.hpp"

using namespace aivf::detail::c_api;

struct aivf_dictionary {
  explicit aivf_dictionary(aivf::Dictionary made) : value(std::move(made)), saved(value.save()) {}
  aivf::Dictionary value;
  std::vector<std::uint8_t> saved;
};

aivf_status aivf_dictionary_train(const void* const* items, const size_t* sizes, size_t count,
                                  size_t most_size, aivf_dictionary** dictionary,
                                  aivf_error* error) {
  return guarded(dictionary, error, [&] {
    if (count > 0 && (items == nullptr || sizes == nullptr)) throw_null_argument();
    aivf::TrainOptions options;
    if (most_size != 0) options.size = most_size;
    aivf::Trainer trainer(options);
    for (size_t i = 0; i < count; ++i) trainer.add(readable(items[i], sizes[i]));
    return new aivf_dictionary(trainer.finish());
  });
}

aivf_status aivf_dictionary_load(const void* saved, size_t saved_size, aivf_dictionary** dictionary,
                                 aivf_error* error) {
  return guarded(dictionary, error, [&] {
    return new aivf_dictionary(aivf::Dictionary::load(readable(saved, saved_size)));
  });
}

void aivf_dictionary_free(aivf_dictionary* dictionary) { delete dictionary; }

const void* aivf_dictionary_saved(const aivf_dictionary* dictionary, size_t* saved_size) {
  if (saved_size != nullptr) *saved_size = dictionary != nullptr ? dictionary->saved.size() : 0;
  return dictionary != nullptr ? dictionary->saved.data() : nullptr;
}

uint32_t aivf_dictionary_id(const aivf_dictionary* dictionary) {
  return dictionary != nullptr ? dictionary->value.id() : 0;
}

aivf_status aivf_options_set_dictionary(aivf_options* options, const aivf_dictionary* dictionary,
                                        aivf_error* error) {
  return guarded(error, [&] {
    required(options).compress.dictionary =
        dictionary != nullptr ? std::optional(dictionary->value) : std::nullopt;
    options->decompress.dictionary = options->compress.dictionary;
  });
}
