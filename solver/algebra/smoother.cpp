#include "solver/algebra/smoother.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "mesh/field.hpp"

namespace velia {
namespace {

/// Red nodes go before black ones. Where levels meet, two of one colour may be linked, and the higher then
/// waits for the lower. So each owned node gets a wave, after those of all its earlier neighbours.
std::vector<int> find_waves(const Laplacian& graph, std::span<const Square> squares) {
  std::vector<int> wave(graph.owned);
  std::ranges::transform(squares.first(graph.owned), wave.begin(), [](Square s) { return ~(s.i + s.j) & 1; });
  const std::vector<int> is_black = wave;
  const auto inner = std::span(graph.links).first(graph.inner_links);
  std::vector<Laplacian::Link> alike;
  std::ranges::copy_if(inner, std::back_inserter(alike),
                       [&](Laplacian::Link link) { return is_black[link.low] == is_black[link.high]; });
  const auto wait = [&](int earlier, int later) { wave[later] = std::max(wave[later], wave[earlier] + 1); };
  const auto wait_within = [&](int colour) {
    for (const auto [low, high] : alike) {
      if (is_black[low] == colour) wait(low, high);
    }
  };
  wait_within(0);
  for (const auto [low, high] : inner) {
    const int red = is_black[low] != 0 ? high : low;
    if (is_black[low] != is_black[high]) wait(red, low + high - red);
  }
  wait_within(1);
  return wave;
}

}  // namespace

Smoother::Smoother(const Laplacian& graph, std::span<const Square> squares, const Laplacian& coarse,
                   std::span<const int> parent)
    : graph_(graph), coarse_(coarse), row_(graph.nodes) {
  std::vector<int> wave = find_waves(graph, squares);
  const int waves = wave.empty() ? 0 : std::ranges::max(wave) + 1;
  wave.resize(graph.nodes, waves);
  std::vector<Counts> counts(graph.nodes);
  for (const auto [low, high] : graph.links) {
    const int is_later = wave[high] > wave[low] ? 1 : 0;
    ++counts[low][is_later], ++counts[high][1 - is_later];
  }
  const int rows = number_rows(wave, waves, counts);
  const int with_ghosts = rows + graph.nodes - graph.owned;
  node_.resize(with_ghosts), parent_.resize(with_ghosts), value_.resize(with_ghosts);
  for (int node = 0; node < graph.nodes; ++node) node_[row_[node]] = node, parent_[row_[node]] = parent[node];
  slices_.resize(rows / lanes), inverse_diagonal_.resize(rows / lanes), own_part_.resize(rows / lanes);
  list_slots(counts);
  halo_ = graph.halo.renumbered(row_);
}

// A counting sort by wave, each of which starts a slice, and then by the counts, so that few slots are
// padded.
int Smoother::number_rows(std::span<const int> wave, int waves, std::span<const Counts> counts) {
  constexpr int kinds = 8;  // few nodes have more links either way
  const auto bin = [&](int node) {
    const auto [earlier, later] = counts[node];
    return (wave[node] * kinds + std::min(earlier, kinds - 1)) * kinds + std::min(later, kinds - 1);
  };
  const int bins = waves * kinds * kinds;
  std::vector<int> next(bins);
  for (int node = 0; node < graph_.owned; ++node) ++next[bin(node)];
  int rows = 0;
  for (int n = 0; n < bins; ++n) {
    rows += std::exchange(next[n], rows);
    if ((n + 1) % (kinds * kinds) == 0) rows = (rows + lanes - 1) / lanes * lanes;
  }
  for (int node = 0; node < graph_.owned; ++node) row_[node] = next[bin(node)]++;
  std::iota(row_.begin() + graph_.owned, row_.end(), rows);
  return rows;
}

void Smoother::list_slots(std::span<Counts> counts) {
  std::vector<Counts> most(slices_.size());
  for (int node = 0; node < graph_.owned; ++node) {
    Counts& of_slice = most[row_[node] / lanes];
    of_slice = {std::max(of_slice[0], counts[node][0]), std::max(of_slice[1], counts[node][1])};
  }
  int slots = 0;
  for (std::size_t n = 0; n < slices_.size(); ++n) {
    slices_[n] = {slots, slots + most[n][0], slots + most[n][0] + most[n][1]};
    slots = slices_[n].last;
  }
  const int spare = static_cast<int>(graph_.links.size());
  slots_.resize(slots);
  links_.assign(slots, {spare, spare, spare, spare});
  const auto add = [&](int link, int node, int other) {
    const int row = row_[node];
    const int is_later = row_[other] > row ? 1 : 0;
    const Slice& slice = slices_[row / lanes];
    const int slot = (is_later != 0 ? slice.middle : slice.first) + --counts[node][is_later];
    slots_[slot].other[row % lanes] = row_[other];
    links_[slot][row % lanes] = link;
  };
  for (int link = 0; link < spare; ++link) {
    const auto [low, high] = graph_.links[link];
    add(link, low, high);
    if (high < graph_.owned) add(link, high, low);
  }
}

void Smoother::update() {
  const double* const weight = graph_.weight.data();
  for (std::size_t n = 0; n < slices_.size(); ++n) {
    Lanes<double> diagonal, inverse;
    for (int lane = 0; lane < lanes; ++lane) diagonal[lane] = graph_.ground[node_[n * lanes + lane]];
    for (int slot = slices_[n].first; slot < slices_[n].last; ++slot) {
      for (int lane = 0; lane < lanes; ++lane) diagonal[lane] += weight[links_[slot][lane]];
    }
    for (int lane = 0; lane < lanes; ++lane) inverse[lane] = 1 / (diagonal[lane] == 0 ? 1 : diagonal[lane]);
    for (int slot = slices_[n].first; slot < slices_[n].last; ++slot) {
      for (int lane = 0; lane < lanes; ++lane)
        slots_[slot].pull[lane] = static_cast<float>(weight[links_[slot][lane]] * inverse[lane]);
    }
    inverse_diagonal_[n] = inverse;
  }
}

// GCC finds no vector instructions here unless it is told.
inline Smoother::Lanes<double> Smoother::pulled(Lanes<double> sum, int first_slot, int last_slot) const {
  using Vector = double __attribute__((vector_size(sizeof(sum))));
  Vector all{sum[0], sum[1], sum[2], sum[3]};
  const double* const value = value_.data();
#pragma GCC unroll 1
  for (const auto& [other, pull] : std::span(slots_.data() + first_slot, slots_.data() + last_slot)) {
    all += Vector{pull[0], pull[1], pull[2], pull[3]} *
           Vector{value[other[0]], value[other[1]], value[other[2]], value[other[3]]};
  }
  return {all[0], all[1], all[2], all[3]};
}

// The residual of a sweep from zero is just the pull of the later rows.
void Smoother::descend(const double* right_side, std::span<double> coarse_right_side) {
  for (std::size_t n = 0; n < slices_.size(); ++n) {
    Lanes<double> own;
    for (int lane = 0; lane < lanes; ++lane)
      own[lane] = right_side[node_[n * lanes + lane]] * inverse_diagonal_[n][lane];
    own_part_[n] = own;
    own = pulled(own, slices_[n].first, slices_[n].middle);
    for (int lane = 0; lane < lanes; ++lane) value_[n * lanes + lane] = own[lane];
  }
  halo_.exchange_fields(value_);
  std::ranges::fill(coarse_right_side, 0);
  for (std::size_t n = 0; n < slices_.size(); ++n) {
    if (slices_[n].middle == slices_[n].last) continue;
    Lanes<double> residual = pulled({}, slices_[n].middle, slices_[n].last);
    for (int lane = 0; lane < lanes; ++lane) residual[lane] /= inverse_diagonal_[n][lane];
    for (int lane = 0; lane < lanes; ++lane) coarse_right_side[parent_[n * lanes + lane]] += residual[lane];
  }
}

void Smoother::ascend(const double* coarse_solution, double* solution) {
  coarse_.send(coarse_solution);
  for (std::size_t n = 0; n < slices_.size(); ++n) {
    if (slices_[n].middle == slices_[n].last) continue;  // the sweep replaces these before any row reads them
    for (int lane = 0; lane < lanes; ++lane)
      value_[n * lanes + lane] += coarse_solution[parent_[n * lanes + lane]];
  }
  coarse_.receive();
  for (std::size_t row = slices_.size() * lanes; row < value_.size(); ++row)
    value_[row] += coarse_.at_ghosts[parent_[row]];
  for (std::size_t n = slices_.size(); n-- > 0;) {
    const Lanes<double> swept = pulled(own_part_[n], slices_[n].first, slices_[n].last);
    for (int lane = 0; lane < lanes; ++lane) value_[n * lanes + lane] = swept[lane];
  }
  each(Range<int>{0, graph_.owned}, [&](int node) { solution[node] = value_[row_[node]]; });
}

}  // namespace velia
