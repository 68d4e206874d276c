// Scatter charts as SVG.
#pragma once

#include <string>
#include <vector>

namespace bench {

enum class Scale {
  linear,
  logarithmic,
  signed_logarithmic,  ///< Linear near zero, and logarithmic away from it on both sides.
};

struct Axis {
  std::string label;
  Scale scale = Scale::linear;
};

struct Point {
  std::string series;
  double x = 0;
  double y = 0;
};

struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Point> points;
};

/// Series that share a colour, and differ in the shape of their markers.
struct Family {
  std::string colour;
  std::vector<std::string> series;
};

/// The charts in a grid, over one legend.
std::string to_svg(const std::vector<Chart>& charts, const std::vector<Family>& families);

}  // namespace bench
