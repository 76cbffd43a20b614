#include <QCoreApplication>

#include <gmock/gmock.h>

#include <clocale>

int main(int count, char** arguments) {
    testing::InitGoogleMock(&count, arguments);
    const QCoreApplication application(count, arguments);
    std::setlocale(LC_NUMERIC, "C");
    return RUN_ALL_TESTS();
}
