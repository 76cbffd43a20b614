// The solver process: the only program that links CBC. It answers requests until its parent goes away.

#include "app/solver/cbc_engine.h"
#include "app/solver/linear.h"
#include "core/base/system.h"

#include <cstdlib>

int main() {
    using namespace mgs;
    const os::ParentChannel parent;
    const auto sendReply = [&](const wire::Reply& reply, const Values& values, const Values& duals) {
        wire::Writer writer;
        writer.put(reply);
        writer.put(values);
        writer.put(duals);
        if (!parent.write(writer.finish()))
            std::_Exit(0);
    };
    for (std::uint64_t length = 0; parent.read(reinterpret_cast<char*>(&length), sizeof length);) {
        std::string body(length, '\0');
        if (!parent.read(body.data(), length))
            break;
        wire::Reader reader(body);
        wire::Request request;
        Matrix matrix;
        reader.get(request);
        wire::visitArrays(matrix, [&](auto& array) { reader.get(array); });
        if (!reader.good())
            return 1;
        matrix.constant = request.constant;
        if (matrix.integers.empty())
            answerLinear(matrix, request, sendReply);
        else
            solveWithCbc(matrix, request, sendReply);
    }
    return 0;
}
