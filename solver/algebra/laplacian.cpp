#include "solver/algebra/laplacian.hpp"

#include <algorithm>
#include <numeric>

namespace velia {

Laplacian::Laplacian(const Communicator& communicator, int owned_nodes, std::vector<Halo::Need> ghost_nodes)
    : owned(owned_nodes),
      nodes(owned_nodes + static_cast<int>(ghost_nodes.size())),
      ghosts(std::move(ghost_nodes)),
      halo(communicator, ghosts, [](int name) { return name; }),
      ground(owned),
      at_ghosts(ghosts.empty() ? 0 : nodes) {}

std::vector<int> Laplacian::connect(const std::vector<Link>& pairs) {
  const auto counts = [&](Link pair) {
    return pair.low != pair.high && std::min(pair.low, pair.high) < owned;
  };

  // A counting sort by the higher node, after which repeats are close together.
  std::vector<int> next(nodes + 1);
  for (const Link pair : pairs) next[std::max(pair.low, pair.high) + 1] += counts(pair) ? 1 : 0;
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<int> order(next.back());
  for (std::size_t n = 0; n < pairs.size(); ++n) {
    if (counts(pairs[n])) order[next[std::max(pairs[n].low, pairs[n].high)]++] = static_cast<int>(n);
  }

  constexpr int unlinked = -1;
  std::vector<int> link_of_pair(pairs.size(), unlinked);
  std::vector<int> latest_link(owned, unlinked);
  links.reserve(order.size());
  for (const int n : order) {
    const auto [low, high] = std::minmax(pairs[n].low, pairs[n].high);
    int& latest = latest_link[low];
    if (latest == unlinked || links[latest].high != high) {
      latest = static_cast<int>(links.size());
      links.push_back({low, high});
      inner_links += high < owned ? 1 : 0;
    }
    link_of_pair[n] = latest;
  }
  std::ranges::replace(link_of_pair, unlinked, static_cast<int>(links.size()));
  weight.resize(links.size() + 1);
  return link_of_pair;
}

void Laplacian::clear_weights() {
  std::fill(weight.begin(), weight.end(), 0);
  std::fill(ground.begin(), ground.end(), 0);
}

void Laplacian::send(const double* owned_values) const { halo.send<double>({&owned_values, 1}); }

void Laplacian::receive() const {
  double* const copy = at_ghosts.data();
  halo.receive<double>({&copy, 1});
}

void Laplacian::apply(const double* x, double* y) const {
  send(x);
  for (int i = 0; i < owned; ++i) y[i] = ground[i] * x[i];
  for (int n = 0; n < inner_links; ++n) {
    const auto [low, high] = links[n];
    const double flux = weight[n] * (x[low] - x[high]);
    y[low] += flux;
    y[high] -= flux;
  }
  receive();
  for (std::size_t n = inner_links; n < links.size(); ++n)
    y[links[n].low] += weight[n] * (x[links[n].low] - at_ghosts[links[n].high]);
}

std::vector<int> Laplacian::global_rows(int first_row) const {
  std::vector<int> rows(nodes);
  std::iota(rows.begin(), rows.end(), first_row);
  halo.exchange_fields(rows);
  return rows;
}

}  // namespace velia
