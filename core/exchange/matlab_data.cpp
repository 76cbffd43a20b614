#include "core/exchange/matlab_data.h"

#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"

#include <charconv>
#include <numbers>
#include <utility>

namespace mgs {
namespace {

struct Statement {
    int line;
    std::string text;
};

/// Drops comments, and splits at semicolons and line ends outside brackets.
std::vector<Statement> statementsOf(std::string_view source) {
    std::string text;
    for (size_t at = 0; at < source.size(); ++at)
        if (source[at] != '\r' || !source.substr(at).starts_with("\r\n"))
            text += source[at] == '\r' ? '\n' : source[at];
    std::vector<Statement> statements{{1, ""}};
    int depth = 0;
    int number = 0;
    bool inBlockComment = false;
    for (std::string line : split(text, '\n')) {
        ++number;
        if (trimmed(line) == "%{" || trimmed(line) == "%}")
            inBlockComment = trimmed(line) == "%{";
        line.resize(inBlockComment ? 0 : std::min(line.find_first_of("%#"), line.size()));
        const size_t continuation = line.find("...");
        for (const char letter : continuation == std::string::npos ? line + "\n" : line.substr(0, continuation) + " ") {
            depth = std::max(0, depth + (letter == '[' || letter == '{' ? 1 : letter == ']' || letter == '}' ? -1 : 0));
            if (depth == 0 && (letter == ';' || letter == '\n')) {
                if (!statements.back().text.empty())
                    statements.emplace_back();
            } else if (!statements.back().text.empty() || std::isspace(static_cast<unsigned char>(letter)) == 0) {
                if (statements.back().text.empty())
                    statements.back().line = number;
                statements.back().text += letter;
            }
        }
    }
    return statements;
}

std::map<std::string, double> columnNames() {
    std::map<std::string, double> names{{"pi", std::numbers::pi}, {"Inf", infinity}, {"inf", infinity}};
    for (const char* table : {"BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
                              "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
                              "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"}) {
        double position = 0;
        for (const std::string& name : split(table, ' '))
            names[name] = ++position;
    }
    return names;
}

struct NotUnderstood : std::exception {};

/// Evaluates one statement. A reference to whole columns yields the element at `row` and `column`.
class Interpreter {
public:
    explicit Interpreter(MatlabData& data) : data_(data) {}

    void assignMember(const std::string& member, std::string_view index, std::string_view value) {
        if (!index.empty())
            return assignElements(member, index, value);
        if (!value.starts_with('[')) {
            data_.members[member] = {{evaluate(value)}};
            return;
        }
        expect(value.ends_with(']'));
        Rows rows;
        std::string body(value.substr(1, value.size() - 2));
        std::replace(body.begin(), body.end(), '\n', ';');
        for (const std::string& line : split(body, ';'))
            if (Values numbers = list(line); !numbers.empty())
                rows.push_back(std::move(numbers));
        data_.members[member] = std::move(rows);
    }

    void assignVariable(const std::string& name, std::string_view value) { variables_[name] = evaluate(value); }

private:
    struct Elements {
        std::optional<int> row; ///< Absent for all rows.
        Values columns;
    };

    static void expect(bool condition) {
        if (!condition)
            throw NotUnderstood();
    }

    Rows& member(const std::string& name) {
        expect(data_.members.contains(name));
        return data_.members[name];
    }

    static double& element(Rows& rows, double row, double column) {
        expect(row >= 0 && row < countOf(rows) && column >= 1 && column <= countOf(rows[static_cast<size_t>(row)]));
        return rows[static_cast<size_t>(row)][static_cast<size_t>(column) - 1];
    }

    Values list(std::string text) {
        std::replace_if(
            text.begin(), text.end(),
            [](char letter) { return letter == ',' || letter == '\t' || letter == '[' || letter == ']'; }, ' ');
        Values numbers;
        for (const std::string& word : split(text, ' '))
            if (!word.empty())
                numbers.push_back(evaluate(word));
        return numbers;
    }

    Elements elements(std::string_view index) {
        const size_t comma = index.find(',');
        expect(comma != std::string_view::npos);
        const std::string row = trimmed(index.substr(0, comma));
        Elements chosen{std::nullopt, list(std::string(index.substr(comma + 1)))};
        if (row != ":")
            chosen.row = static_cast<int>(std::fmin(std::fmax(evaluate(row), 0), 1e9)) - 1;
        return chosen;
    }

    void assignElements(const std::string& name, std::string_view index, std::string_view value) {
        const Elements target = elements(index);
        Rows changed = member(name);
        for (row_ = target.row.value_or(0); row_ <= target.row.value_or(countOf(changed) - 1); ++row_)
            for (column_ = 0; column_ < countOf(target.columns); ++column_)
                element(changed, row_, target.columns[column_]) = evaluate(value);
        row_ = -1;
        member(name) = std::move(changed);
    }

    double evaluate(std::string_view text) {
        expect((work_ += text.size() + 1) < limits::fileBytes / 4);
        const std::string_view outer = std::exchange(rest_, text);
        const double value = sum();
        expect(!take(""));
        rest_ = outer;
        return value;
    }

    /// Consumes the token if it is next. An empty token asks whether anything is left.
    bool take(std::string_view token) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
        if (rest_.empty() || !rest_.starts_with(token))
            return false;
        rest_.remove_prefix(token.size());
        return true;
    }

    double sum() {
        double value = product();
        for (bool minus = false; take("+") || (minus = take("-")); minus = false)
            value += minus ? -product() : product();
        return value;
    }

    double product() {
        double value = power();
        for (bool over = false; take("*") || take(".*") || (over = take("/") || take("./")); over = false)
            value = over ? value / power() : value * power();
        return value;
    }

    double power() {
        expect(++depth_ < limits::nesting);
        double value = take("-") ? -power() : take("+") ? power() : atom();
        if (take("^") || take(".^"))
            value = std::pow(value, power());
        --depth_;
        return value;
    }

    double atom() {
        if (take("(")) {
            const double value = sum();
            expect(take(")"));
            return value;
        }
        double number = 0;
        if (const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
            error == std::errc() && std::isalpha(static_cast<unsigned char>(rest_[0])) == 0) {
            rest_.remove_prefix(end - rest_.data());
            return number;
        }
        const auto* const end = std::find_if(rest_.begin(), rest_.end(), [](unsigned char letter) {
            return std::isalnum(letter) == 0 && letter != '_' && letter != '.';
        });
        const std::string name(rest_.begin(), end);
        rest_.remove_prefix(name.size());
        static const std::map<std::string, double (*)(double)> functions{
            {"sqrt", std::sqrt}, {"sin", std::sin}, {"cos", std::cos}, {"tan", std::tan}, {"acos", std::acos}};
        if (variables_.contains(name))
            return variables_[name];
        if (functions.contains(name) && take("") && rest_[0] == '(')
            return functions.at(name)(atom());
        Rows& rows = member(name.substr(name.find('.') + 1));
        if (!take("("))
            return element(rows, 0, 1);
        const std::string_view index = rest_.substr(0, rest_.find(')'));
        rest_.remove_prefix(index.size());
        expect(take(")"));
        const Elements source = elements(index);
        expect(source.columns.size() == 1 || (row_ >= 0 && column_ < countOf(source.columns)));
        return element(rows, source.row.value_or(row_), source.columns[source.columns.size() == 1 ? 0 : column_]);
    }

    MatlabData& data_;
    std::map<std::string, double> variables_ = columnNames();
    std::string_view rest_;
    int row_ = -1;
    int column_ = 0;
    int depth_ = 0;
    size_t work_ = 0;
};

} // namespace

MatlabData readMatlabData(std::string_view text, const std::vector<std::string>& wanted) {
    MatlabData data;
    Interpreter interpreter(data);
    for (const auto& [line, statement] : statementsOf(text)) {
        const size_t equals = statement.find('=');
        const std::string left = trimmed(statement.substr(0, equals));
        const std::string right = equals == std::string::npos ? "" : trimmed(statement.substr(equals + 1));
        if (left.empty() || left.starts_with("function") || right.starts_with("idx_") || left == "end" ||
            left == "return" || left == "define_constants")
            continue;
        const std::string target = trimmed(left.substr(0, left.find('(')));
        const std::string name = target.substr(target.find('.') + 1);
        const bool isWanted = contains(wanted, name);
        const bool branches = left.starts_with("if ") || left.starts_with("for ") || left.starts_with("while ");
        try {
            if (branches)
                throw NotUnderstood();
            if (isWanted)
                interpreter.assignMember(name,
                                         left.ends_with(')') && contains(left, '(')
                                             ? left.substr(left.find('(') + 1, left.size() - left.find('(') - 2)
                                             : "",
                                         right);
            else if (contains(target, '.'))
                data.skipped.push_back(excerpt(name));
            else
                interpreter.assignVariable(name, right);
        } catch (const NotUnderstood&) {
            if (isWanted || branches)
                throw InputError(phrase("line {}: \"{}\" is not plain data, and is not run. In MATPOWER, write the "
                                        "case out with savecase, and open that.",
                                        line, excerpt(statement.substr(0, statement.find('\n')))));
            data.skipped.push_back(phrase("the statement in line {}", line));
        }
    }
    return data;
}

} // namespace mgs
