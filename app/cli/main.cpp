#include "app/cli/command.h"
#include "core/base/text.h"
#include "core/exchange/result_json.h"

#include <QCoreApplication>

#include <CLI/CLI.hpp>

#include <clocale>

namespace mgs::cli {
namespace {

double numberWithin(const std::string& name, const std::string& text, double least, double most) {
    const OptionalNumber number = parseNumber(text);
    if (number && *number >= least && *number <= most)
        return *number;
    throw CLI::ValidationError(name, phrase("\"{}\" is not a number from {} to {}. Write it with a decimal point.",
                                            excerpt(text), formatNumber(least), formatNumber(most)));
}

int fail(int status, const std::string& message, const Issues& issues, bool json) {
    clearProgress();
    fmt::print(stderr, "{}\n", message);
    const Issues justTheMessage{{Severity::Error, message}};
    if (json)
        print(prettyJson({{"error", message}, {"issues", issuesToJson(issues.empty() ? justTheMessage : issues)}}));
    return status;
}

int run(int count, char** arguments) {
    CLI::App app(phrase("Microgrid Studio: unit commitment and planning studies for microgrids."), "mgs");
    app.set_version_flag("--version", "mgs " MGS_VERSION);
    app.footer(phrase(
        "Exit status: 0 done, 1 internal fault, 2 bad input, 3 infeasible, 4 no schedule within the time limit."));
    const auto chosen = std::make_shared<std::function<int()>>();
    const Command program(app, chosen);
    addSolve(program);
    addDesign(program);
    addFinanceStudy(program);
    addConvert(program);
    addFlow(program);
    addStudy(program);
    addMerge(program);
    addReport(program);
    addExplain(program);
    addNew(program);
    addPresetCommands(program);
    addDataCommands(program);
    addTariff(program);
    addBid(program);
    addFields(program);
    try {
        app.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? Done : BadInput;
    }
    if (*chosen)
        return (*chosen)();
    fmt::print(stderr, "{}", app.help());
    return BadInput;
}

} // namespace

Command Command::subcommand(const std::string& name, const std::string& help) const {
    return {*app_->add_subcommand(name, help), chosen_};
}

bool Command::has(const std::string& subcommandName) const {
    return !app_->get_subcommands([&](const CLI::App* each) { return each->get_name() == subcommandName; }).empty();
}

void Command::text(const std::string& name, std::string& target, const std::string& help, bool required) const {
    app_->add_option(name, target, help)->required(required || !name.starts_with('-'));
}

void Command::texts(const std::string& name, std::vector<std::string>& target, const std::string& help,
                    bool commaSeparated) const {
    const bool positional = !name.starts_with('-');
    CLI::Option* option = app_->add_option(name, target, help)->required(positional)->allow_extra_args(positional);
    if (commaSeparated)
        option->delimiter(',');
}

void Command::choice(const std::string& name, std::string& target, const std::vector<std::string>& allowed,
                     const std::string& help) const {
    app_->add_option(name, target, help)->check(CLI::IsMember(allowed))->capture_default_str();
}

void Command::number(const std::string& name, double& target, double least, double most,
                     const std::string& help) const {
    app_->add_option_function<std::string>(
            name, [=, &target](const std::string& text) { target = numberWithin(name, text, least, most); }, help)
        ->type_name("NUMBER")
        ->default_str(std::isfinite(target) ? formatNumber(target) : "");
}

void Command::number(const std::string& name, OptionalNumber& target, double least, double most,
                     const std::string& help) const {
    app_->add_option_function<std::string>(
            name, [=, &target](const std::string& text) { target = numberWithin(name, text, least, most); }, help)
        ->type_name("NUMBER");
}

void Command::integer(const std::string& name, int& target, int least, const std::string& help) const {
    app_->add_option(name, target, help)->check(CLI::Range(least, 1'000'000'000).description(""));
}

void Command::flag(const std::string& name, bool& target, const std::string& help) const {
    app_->add_flag(name, target, help);
}

void Command::runs(std::function<int()> action) const {
    app_->callback([chosen = chosen_, action = std::move(action)] { *chosen = action; });
}

} // namespace mgs::cli

int main(int count, char** arguments) {
    using namespace mgs;
    const bool json =
        std::any_of(arguments, arguments + count, [](const char* word) { return std::string_view(word) == "--json"; });
    try {
        const QCoreApplication application(count, arguments);
        // Qt has just adopted the user's locale, under which C libraries would write decimal commas.
        std::setlocale(LC_NUMERIC, "C");
        const int status = cli::run(count, arguments);
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
            return cli::fail(cli::BadInput,
                             phrase("Standard output could not be written, so what was printed is not whole. Free some "
                                    "space, or send it elsewhere."),
                             {}, false);
        return status;
    } catch (const InputError& error) {
        return cli::fail(cli::BadInput, error.what(), error.details, json);
    } catch (const std::exception& error) {
        return cli::fail(cli::InternalFault, phrase("Internal fault: {}", error.what()), {}, json);
    }
}
