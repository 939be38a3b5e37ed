// Serves the nodes of a BehaviorTree.CPP program to missiontree. See docs/how-to/keep-your-cpp-nodes.md.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>
#include <utility>

#include "detail/lifeline.hpp"
#include "detail/pipes.hpp"
#include "detail/server.hpp"
#include "options.hpp"
#include "share.hpp"

namespace missiontree {

/**
 * Runs the factory's nodes, on this thread, for the executor that started this program. Call it in place of ticking a
 * tree. It returns when the executor has gone and every running node has been halted.
 *
 * @param blackboard What every mission starts with, such as a ROS node. Later writes to it reach running missions.
 * @return An exit status for `main`.
 */
inline int serve(const BT::BehaviorTreeFactory& factory, BT::Blackboard::Ptr blackboard = BT::Blackboard::create(),
                 Options options = {}) {
  if (!detail::Pipes::exist()) {
    std::cerr << "This program serves its nodes to missiontree. Start it with: missiontree run FILE --nodes PROGRAM\n";
    return 2;
  }
  // Output to a pipe would otherwise reach the log only when a buffer is full.
  std::fflush(stdout);
  std::setvbuf(stdout, nullptr, _IONBF, 0);

  detail::Pipes pipes;
  const auto spin = std::move(options.spin);
  const auto server = std::make_shared<detail::Server>(factory, std::move(blackboard), std::move(options));
  const auto lifeline = detail::Lifeline::watch([server] { server->haltAll(); });
  pipes.send(server->announce());
  const auto spinAsCall = [&] {
    const auto inCall = lifeline->enterCall();
    detail::Server::runAndLog("Options::spin", spin);
  };
  while (const auto request = spin ? pipes.receive(spinAsCall) : pipes.receive()) {
    const auto inCall = lifeline->enterCall();
    pipes.send(server->answer(*request));
  }
  lifeline->haltAndEnd();
  server->destroyAll();
  return 0;
}

}  // namespace missiontree
