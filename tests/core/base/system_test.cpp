// These tests are written for POSIX systems: they use a shell, fork() and signals.

#include "core/base/files.h"
#include "core/base/system.h"
#include "tests/support/support.h"

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace mgs {
namespace {

using Channel = os::ChildProcess::Channel;

/// What the child writes until it closes the channel, or until `most` bytes have come.
std::string receiveFrom(os::ChildProcess& child, size_t most = std::string::npos) {
    std::string inbox;
    Channel channel = Channel::Quiet;
    while (channel != Channel::Closed && inbox.size() < most)
        channel = child.receive(inbox, std::chrono::milliseconds(100));
    return inbox;
}

TEST(System, AChildsChannelCarriesMoreThanItsBuffersHoldInBothDirections) {
    const Scratch scratch;
    os::ChildProcess echo(scratch.writeScript("echo", "echo noise; exec cat <&3 >&3"));
    std::string message;
    for (int number = 0; message.size() < 3'000'000; ++number)
        message += std::to_string(number);
    echo.send(message);
    EXPECT_TRUE(receiveFrom(echo, message.size()) == message);
}

TEST(System, AChildThatEndsWithoutReadingClosesTheChannelAndTellsItsStatus) {
    const Scratch scratch;
    os::ChildProcess child(scratch.writeScript("quitter", "exit 7"));
    child.send(std::string(3'000'000, 'x'));
    EXPECT_EQ(receiveFrom(child), "");
    const os::ChildProcess::Exit exit = child.kill();
    EXPECT_FALSE(exit.bySignal);
    EXPECT_EQ(exit.code, 7);
}

TEST(System, AChildIsOutsideTheProcessGroupThatGetsCtrlC) {
    const Scratch scratch;
    os::ChildProcess child(scratch.writeScript("reporter", "echo $$ >&3; exec sleep 600"));
    const pid_t id = std::stoi(receiveFrom(child, 1));
    EXPECT_EQ(getpgid(id), id);
}

TEST(System, ABusyChildEndsWhenItsParentGoes) {
    const pid_t child = fork();
    ASSERT_GE(child, 0);
    if (child == 0) {
        // It plays both parts: it closes the parent's end, as the parent's death would, and never looks at its own.
        std::array<int, 2> ends{};
        socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data());
        dup2(ends[0], 3);
        const os::ParentChannel channel;
        close(ends[1]);
        sleep(60);
        _exit(1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
}

TEST(System, AFileKeepsItsIdentityUntilItIsReplaced) {
    const Scratch scratch;
    const std::string path = scratch.write("μικροδίκτυο.txt", "old");
    const os::FileIdentity before = os::identityOf(path);
    EXPECT_FALSE(os::flushToDisk(path));
    EXPECT_EQ(os::identityOf(path), before);
    writeFile(path, "new");
    EXPECT_NE(os::identityOf(path), before);
    EXPECT_EQ(os::identityOf(scratch.path("none")), os::FileIdentity());
    EXPECT_TRUE(os::flushToDisk(scratch.path("none")));
}

} // namespace
} // namespace mgs
