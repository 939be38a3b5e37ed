// Times Orocos KDL's LMA solver with restarts, on the chain and the targets that it reads from standard input:
//   SEGMENTS, then for each: KIND (f, r or p) x y z qx qy qz qw AXIS_X AXIS_Y AXIS_Z LOWER UPPER (r: 0 0 for no ends)
//   TARGETS, then for each the joint values whose pose is the target
// Prints how many it solved and the mean CPU time in milliseconds.
#include <algorithm>
#include <cmath>
#include <ctime>
#include <iostream>
#include <kdl/chainfksolverpos_recursive.hpp>
#include <kdl/chainiksolverpos_lma.hpp>
#include <random>
#include <vector>

constexpr double BUDGET_MS = 5, TOLERANCE = 1e-5, TURN = 2 * M_PI;

struct Range {
  double lower, upper;
  bool turns, endless;
};

double cpuMs() {
  timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

bool wrapIntoLimits(KDL::JntArray& q, const std::vector<Range>& ranges) {
  for (size_t j = 0; j < ranges.size(); j++) {
    const Range& range = ranges[j];
    if (range.endless) continue;
    if (range.turns) q(j) -= TURN * std::floor((q(j) - range.lower) / TURN);
    if (q(j) < range.lower || q(j) > range.upper) return false;
  }
  return true;
}

int main() {
  KDL::Chain chain;
  std::vector<Range> ranges;
  int segments, targets;
  for (std::cin >> segments; segments > 0; segments--) {
    char kind;
    double v[12];
    std::cin >> kind;
    for (double& value : v) std::cin >> value;
    KDL::Frame origin(KDL::Rotation::Quaternion(v[3], v[4], v[5], v[6]), KDL::Vector(v[0], v[1], v[2]));
    KDL::Joint joint(KDL::Joint::None);
    if (kind != 'f') {
      auto type = kind == 'r' ? KDL::Joint::RotAxis : KDL::Joint::TransAxis;
      joint = KDL::Joint(origin.p, origin.M * KDL::Vector(v[7], v[8], v[9]), type);
      bool endless = v[10] == v[11];
      ranges.push_back({endless ? -M_PI : v[10], endless ? M_PI : v[11], kind == 'r', endless});
    }
    chain.addSegment(KDL::Segment(joint, origin));
  }

  KDL::ChainFkSolverPos_recursive forward(chain);
  KDL::ChainIkSolverPos_LMA inverse(chain, Eigen::Matrix<double, 6, 1>::Ones(), TOLERANCE, 500);
  KDL::JntArray start(ranges.size()), q(ranges.size());
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  int solved = 0;
  double total = 0;
  std::cin >> targets;
  for (int i = 0; i < targets; i++) {
    for (size_t j = 0; j < ranges.size(); j++) {
      std::cin >> q(j);
      start(j) = (ranges[j].lower + ranges[j].upper) / 2;
    }
    KDL::Frame target;
    forward.JntToCart(q, target);
    const double began = cpuMs();
    bool found;
    while (!(found = inverse.CartToJnt(start, target, q) >= 0 && wrapIntoLimits(q, ranges)) &&
           cpuMs() - began < BUDGET_MS) {
      for (size_t j = 0; j < ranges.size(); j++) {
        start(j) = ranges[j].lower + unit(random) * (ranges[j].upper - ranges[j].lower);
      }
    }
    const double spent = cpuMs() - began;
    solved += found && spent <= BUDGET_MS;
    total += std::min(spent, BUDGET_MS);
  }
  std::cout << solved << ' ' << total / targets << '\n';
}
