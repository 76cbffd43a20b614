// The solver process: the only program that links CBC. It answers requests until its parent goes away.

#include "app/solver/cbc_engine.h"

#include <poll.h>
#include <unistd.h>

#include <thread>

namespace {

using namespace mgs;

bool readExactly(void* target, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = ::read(wire::channel, static_cast<char*>(target) + done, size - done);
        if (count <= 0)
            return false;
        done += count;
    }
    return true;
}

void sendReply(const wire::Reply& reply, const Values& values, const Values& duals) {
    wire::Writer writer;
    writer.put(reply);
    writer.put(values);
    writer.put(duals);
    for (std::string_view rest = writer.finish(); !rest.empty();) {
        const ssize_t count = ::write(wire::channel, rest.data(), rest.size());
        if (count <= 0)
            ::_exit(0);
        rest.remove_prefix(count);
    }
}

/// However the parent ends, its end of the socket closes.
void exitWithParent() {
    pollfd watched{wire::channel, 0, 0};
    while (::poll(&watched, 1, -1) <= 0) {
    }
    ::_exit(0);
}

} // namespace

int main() {
    std::thread(exitWithParent).detach();
    for (std::uint64_t length = 0; readExactly(&length, sizeof length);) {
        std::string body(length, '\0');
        if (!readExactly(body.data(), length))
            break;
        wire::Reader reader(body);
        wire::Request request;
        Matrix matrix;
        reader.get(request);
        wire::visitArrays(matrix, [&](auto& array) { reader.get(array); });
        if (!reader.good())
            return 1;
        solveWithCbc(matrix, request, sendReply);
    }
    return 0;
}
