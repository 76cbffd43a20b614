#include "ui/charts/picture.h"

#include "core/base/files.h"
#include "ui/charts/chart_painter.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QBuffer>
#include <QClipboard>
#include <QPdfWriter>
#include <QRegularExpression>
#include <QSvgGenerator>

namespace mgs::ui {
namespace {

constexpr int screenDotsPerInch = 96;
constexpr int titleHeight = 34;

void paintTitled(QPaintDevice& device, const Picture& picture) {
    QPainter painter(&device);
    const QRectF whole(QPointF(), picture.size);
    painter.fillRect(whole, Qt::white);
    painter.setFont(textFont(14, QFont::DemiBold));
    painter.setPen(lightTheme().text);
    painter.drawText(QRectF(14, 4, whole.width() - 28, titleHeight - 4), Qt::AlignVCenter | Qt::TextSingleLine,
                     qs(picture.title));
    picture.paint(painter, whole.adjusted(4, titleHeight, -4, -6));
}

void askAndExport(QWidget* parent, Picture picture) {
    QDialog dialog(parent);
    dialog.setWindowTitle(qphrase("Export picture"));
    QComboBox* format = comboBox("format", {"PNG", "SVG", "PDF"});
    QDoubleSpinBox* width = numberBox("width", picture.size.width(), 320, 4000, "px");
    QDoubleSpinBox* height = numberBox("height", picture.size.height(), 140, 4000, "px");
    QDoubleSpinBox* resolution = numberBox("resolution", 192, 72, 600, "dpi");
    QObject::connect(format, &QComboBox::currentIndexChanged, resolution,
                     [=](int index) { resolution->setEnabled(index == 0); });
    auto* form = new QFormLayout(&dialog);
    form->addRow(qphrase("Format"), format);
    form->addRow(qphrase("Width"), width);
    form->addRow(qphrase("Height"), height);
    form->addRow(qphrase("Resolution"), resolution);
    form->addRow(plainLabel(qphrase("The size is at 96 dpi; a higher resolution makes it sharper."), "small"));
    form->addRow(dialogButtons(&dialog, qphrase("Export…")));
    if (dialog.exec() != QDialog::Accepted)
        return;
    picture.size = QSizeF(width->value(), height->value()).toSize();
    const std::string path =
        askSavePath(parent, qphrase("Export picture"), picture.title, lowerCase(format->currentText().toStdString()));
    if (!path.empty())
        attempt(parent, [&] { exportPicture(picture, path, static_cast<int>(resolution->value())); });
}

} // namespace

Picture pictureOf(const ChartSpec& spec, std::optional<Range> visible) {
    const auto shared = std::make_shared<const ChartSpec>(spec);
    return {spec.title,
            {960, titleHeight + spec.naturalHeight() + (spec.hasLanes() ? 30 : 110)},
            [shared, visible](QPainter& painter, const QRectF& area) {
                paintChart(painter, area, *shared, visible.value_or(fullRange(*shared)), lightTheme());
            },
            [shared] { return dataOf(*shared); }};
}

QImage renderImage(const Picture& picture, int dotsPerInch) {
    const double ratio = 1.0 * dotsPerInch / screenDotsPerInch;
    const QSize pixels = picture.size * ratio;
    if (1.0 * pixels.width() * pixels.height() > 1e8)
        throw InputError(phrase("The image would have over 100 million pixels. Lower its size or resolution."));
    QImage image(pixels, QImage::Format_RGB32);
    image.fill(Qt::white);
    image.setDevicePixelRatio(ratio);
    paintTitled(image, picture);
    image.setDotsPerMeterX(qRound(dotsPerInch / 0.0254));
    image.setDotsPerMeterY(image.dotsPerMeterX());
    return image;
}

QByteArray renderSvg(const Picture& picture) {
    QBuffer buffer;
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    svg.setResolution(screenDotsPerInch);
    svg.setSize(picture.size);
    svg.setViewBox(QRect(QPoint(), picture.size));
    // Qt 6.4 writes the title unescaped, and a title may hold a user's text.
    svg.setTitle("Microgrid Studio");
    paintTitled(svg, picture);
    static const QRegularExpression idle(
        R"re(<g [^>]*>\s*</g>\s*| transform="matrix\(1,0,0,1,0,0\)"| (?:fill|stroke)-opacity="1"| font-(?:style="normal"|weight="400")| vector-effect="none"|[\x{fffe}\x{ffff}])re");
    return qs(printable(buffer.data().toStdString())).remove(idle).toUtf8();
}

QByteArray renderPdf(const Picture& picture) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&buffer);
    pdf.setTitle(qs(picture.title));
    pdf.setResolution(screenDotsPerInch);
    pdf.setPageSize(QPageSize(QSizeF(picture.size) / screenDotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
    pdf.setPageMargins({});
    paintTitled(pdf, picture);
    return buffer.data();
}

void exportPicture(const Picture& picture, const std::string& path, int dotsPerInch) {
    const std::string extension = extensionOf(path);
    if (extension == "csv" && picture.data)
        return exportTable(picture.data(), path);
    QBuffer bytes;
    if (extension == "png")
        renderImage(picture, dotsPerInch).save(&bytes, "PNG");
    else if (extension == "svg" || extension == "pdf")
        bytes.setData(extension == "svg" ? renderSvg(picture) : renderPdf(picture));
    else
        throw InputError(phrase("{}: the name must end in .png, .svg or .pdf.", path));
    writeFile(path, bytes.data().toStdString());
}

void exportTable(const Table& table, const std::string& path) {
    writeFile(path, "\ufeff" + toCsv(table));
}

QMenu* exportMenu(QWidget* parent, const std::function<Picture()>& current, bool hasData) {
    auto* menu = new QMenu(parent);
    menu->addAction(qphrase("&Copy picture"), parent,
                    [=] { QApplication::clipboard()->setImage(renderImage(current(), 192)); });
    menu->addAction(qphrase("Export &picture (PNG, SVG, PDF)…"), parent,
                    [=] { askAndExport(parent->window(), current()); });
    if (hasData)
        menu->addAction(qphrase("Export &data (CSV)…"), parent, [=] {
            // The dialog belongs to the window, since a new result may replace the chart while it is open.
            QWidget* window = parent->window();
            const Picture picture = current();
            const std::string path = askSavePath(window, qphrase("Export data"), picture.title, "csv");
            if (!path.empty())
                attempt(window, [&] { exportTable(picture.data(), path); });
        });
    return menu;
}

} // namespace mgs::ui
