#pragma once

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <type_traits>
#include <utility>
#include <vector>

namespace velia {

/// A list that only grows, and whose memory does not. Full pages go to a temporary file without a name, or
/// stay in memory if there is no room for one. So a short list needs no file.
template <class Item>
class PagedList {
  static_assert(std::is_trivially_copyable_v<Item>);

 public:
  static constexpr std::size_t page_items = 2048;

  std::size_t size() const { return filed_pages_ * page_items + latest_.size(); }

  void push_back(const Item& item) {
    if (latest_.size() == 2 * page_items && file_oldest_page())
      latest_.erase(latest_.begin(), latest_.begin() + page_items);
    latest_.push_back(item);
  }

  Item operator[](std::size_t index) const {
    const std::size_t number = index / page_items;
    return number < filed_pages_ ? page(number)[index % page_items]
                                 : latest_[index - filed_pages_ * page_items];
  }

 private:
  static constexpr auto page_bytes = static_cast<off_t>(page_items * sizeof(Item));

  struct Page {
    std::size_t number = 0;
    std::vector<Item> items;
  };

  bool file_oldest_page() {
    if (!file_) file_.reset(std::tmpfile());
    const off_t start = static_cast<off_t>(filed_pages_) * page_bytes;
    if (!file_ || pwrite(fileno(file_.get()), latest_.data(), page_bytes, start) != page_bytes) return false;
    ++filed_pages_;
    return true;
  }

  const std::vector<Item>& page(std::size_t number) const {
    auto found = std::ranges::find_if(
        read_, [&](const Page& known) { return known.number == number && !known.items.empty(); });
    if (found == read_.end()) {
      std::vector<Item> items(page_items);
      const off_t start = static_cast<off_t>(number) * page_bytes;
      if (pread(fileno(file_.get()), items.data(), page_bytes, start) != page_bytes)
        throw std::system_error(errno, std::generic_category(), "cannot read a temporary file back");
      *--found = {number, std::move(items)};
    }
    std::rotate(read_.begin(), found, found + 1);
    return read_.front().items;
  }

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::size_t filed_pages_ = 0;
  std::vector<Item> latest_;
  /// The last used first. There are enough for a reader that follows a few places, or searches by halves.
  mutable std::array<Page, 12> read_;
};

}  // namespace velia
