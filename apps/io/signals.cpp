#include "io/signals.hpp"

#include <pthread.h>
#include <unistd.h>

#include <array>
#include <atomic>

namespace aivfz {
namespace {

constexpr std::array ending_signals{SIGHUP,  SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
                                    SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};

std::atomic<const char*> unfinished_file = nullptr;
pthread_t main_thread;

sigset_t ending_signal_set() {
  sigset_t set;
  sigemptyset(&set);
  for (const int number : ending_signals) sigaddset(&set, number);
  return set;
}

void clean_up_and_die(int number) {
  // Only the main thread defers signals, so only there is the file known to be in a settled state.
  if (pthread_equal(pthread_self(), main_thread) == 0) {
    pthread_kill(main_thread, number);
    return;
  }
  if (const char* path = unfinished_file.load()) unlink(path);
  // Dying of the signal, rather than exiting, is what stops a shell loop around us.
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void install_signal_handlers() {
  main_thread = pthread_self();
  struct sigaction action = {};
  action.sa_handler = clean_up_and_die;
  action.sa_mask = ending_signal_set();
  action.sa_flags = SA_RESTART;
  for (const int number : ending_signals) {
    struct sigaction inherited = {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
  // A file size limit then fails the write, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

void remove_on_signal(const char* path) { unfinished_file.store(path); }

DeferSignals::DeferSignals() {
  const sigset_t set = ending_signal_set();
  pthread_sigmask(SIG_BLOCK, &set, &previous_);
}

DeferSignals::~DeferSignals() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

}  // namespace aivfz
