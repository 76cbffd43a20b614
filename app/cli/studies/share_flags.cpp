#include "app/cli/studies/study_command.h"
#include "core/studies/kinds/renewable_share.h"
#include "core/studies/kinds/sweep.h"

namespace mgs::cli {

void addShare(const Command& study) {
    struct Flags {
        std::vector<std::string> convert;
        std::string shares, add, of = "capacity", bus, like, storageLike;
        bool require = false;
        bool designs = false;
        double storageHours = 0;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command = addKind(study, ShareStudy::kind(), [flags](const Case& site) {
        const bool adds = !flags->add.empty() || !flags->like.empty();
        if ((adds ? 1 : 0) + (flags->require ? 1 : 0) + (flags->designs ? 1 : 0) + (flags->convert.empty() ? 0 : 1) > 1)
            throw InputError(phrase("Give only one of --convert, --add, --require and --design."));
        ShareStudy share = suggestShareStudy(site, flags->designs          ? ShareMethod::Design
                                                   : flags->require        ? ShareMethod::Require
                                                   : !adds                 ? ShareMethod::Convert
                                                   : flags->of == "demand" ? ShareMethod::AddByDemand
                                                                           : ShareMethod::AddByCapacity);
        if (!flags->convert.empty())
            share.units = flags->convert;
        if (!flags->shares.empty())
            share.shares = parseValueList(flags->shares);
        else
            std::erase_if(share.shares,
                          [most = reachableShares(share, site).second](double each) { return each > most; });
        share.technology = flags->add == "wind" ? Technology::Wind : Technology::Pv;
        share.like = flags->like;
        for (const Renewable& source : site.renewables)
            if (adds && share.like.empty() && source.technology == share.technology)
                share.like = source.id;
        share.bus = flags->bus;
        share.storageHours = flags->storageHours;
        share.storageLike = flags->storageLike;
        return share;
    });
    command.text("--shares", flags->shares, phrase("Fractions, as in 0,0.05,0.1, or FROM:TO:COUNT"));
    command.texts("--convert", flags->convert,
                  phrase("Convert these units, in order; all, the dearest first, if no method is given"), true);
    command.choice("--add", flags->add, {"pv", "wind"},
                   phrase("Add a plant, with the weather of the case's first of that kind, else a synthetic one"));
    command.text("--like", flags->like, phrase("Add a plant like this renewable"));
    command.choice("--of", flags->of, {"capacity", "demand"}, phrase("What an added share is of"));
    command.text("--bus", flags->bus, phrase("Where the plant is added"));
    command.number("--storage-hours", flags->storageHours, 0, 1000,
                   phrase("Also add this many kWh of storage for each kW"));
    command.text("--storage-like", flags->storageLike,
                 phrase("Make that storage like this store, which also solves faster"));
    command.flag("--design", flags->designs, phrase("Find the cheapest design for each share"));
    command.flag("--require", flags->require, phrase("Require each share of the energy served"));
}

} // namespace mgs::cli
