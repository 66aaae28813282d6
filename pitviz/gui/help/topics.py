"""The place in the manual that explains each tab, page, dialog and setting."""

_WINDOW = "guide/use-the-window.md"
_MODEL = "guide/open-a-block-model.md"
_GROUND = "guide/set-the-ground.md"
_PRICES = "guide/price-the-blocks.md"
_SLOPES = "guide/set-and-check-slopes.md"
_LIMITS = "guide/limit-the-pit.md"
_SHELLS = "guide/make-shells.md"
_RANGES = "guide/find-the-outer-bound.md#state-the-ranges"
_SOLVER = "guide/choose-a-solver.md"
_PLAN = "guide/plan-pushbacks-and-a-schedule.md"
_RISK = "guide/weigh-risk.md"
_DESIGN = "guide/design-benches-and-a-ramp.md"
_COMPARE = "guide/compare-scenarios.md"
_SAVE = "guide/save-and-share.md"
_EXPORT = "guide/export.md"
_PRESENT = "guide/present.md"
_OUTLINES = f"{_LIMITS}#keep-the-pit-inside-a-lease-or-out-of-an-area"
_ZONES = f"{_SLOPES}#give-zones-their-own-slopes"
_TOLERANCES = f"{_SLOPES}#set-the-tolerances-and-levels"
_VIEWS = f"{_PRESENT}#save-views-and-show-them"

DEFAULT = _WINDOW

# The tabs on the left, by their names.
TABS = {
    "Model": _GROUND,
    "Economics": _PRICES,
    "Slopes": _SLOPES,
    "Pits": _SHELLS,
    "Plan": _PLAN,
    "Risk": _RISK,
    "Design": _DESIGN,
}

# The pages of results, by their names.
PAGES = {
    "Shells": _SHELLS,
    **dict.fromkeys(
        ("Benches", "Rocks", "Destinations", "Cut-offs", "Grade-tonnage"),
        "reference/economics.md#the-reported-figures",
    ),
    "Section": f"{_SLOPES}#cut-a-section",
    "Walls": f"{_SLOPES}#check-the-walls",
    "Pattern": _TOLERANCES,
    "Pit by pit": f"{_PLAN}#choose-the-final-pit",
    "Schedule": f"{_PLAN}#make-a-schedule",
    "Cash flow": f"{_PLAN}#read-the-cash-flow",
    "Risk": f"{_RISK}#run-it-and-read-the-results",
    "Design": f"{_DESIGN}#read-the-design",
    "Scenarios": f"{_COMPARE}#set-scenarios-side-by-side",
    "Sensitivity": f"{_COMPARE}#test-the-sensitivity-to-dips-prices-and-costs",
    "Cross-check": f"{_SOLVER}#cross-check-the-pit",
}

# The forms of the declared settings, by their headings.
FORMS = {
    "Limits": _OUTLINES,
    "Ranges for the outer bound": _RANGES,
    "Ranges of block values": _RANGES,
    "Each period": f"{_PLAN}#set-the-capacities-and-the-discount-rate",
    "Factors by period": f"{_PLAN}#let-prices-and-costs-change-by-period",
    "Pushbacks": f"{_PLAN}#choose-the-pushbacks",
    "Schedule": f"{_PLAN}#make-a-schedule",
    "Realisations": f"{_RISK}#give-the-realisations",
    "Prices": f"{_RISK}#give-the-prices-and-the-costs",
    "Costs": f"{_RISK}#give-the-prices-and-the-costs",
    "Aversion": f"{_RISK}#say-how-much-the-bad-outcomes-matter",
    "Benches": f"{_DESIGN}#set-the-benches",
    "Ramp": f"{_DESIGN}#set-the-ramp",
    "Route": f"{_DESIGN}#move-the-ramp",
}

# The declared settings that are explained elsewhere than the rest of their form, by their keys.
SETTINGS = {
    "tonnage": f"{_LIMITS}#ask-for-a-tonnage",
    "tonnage_of": f"{_LIMITS}#ask-for-a-tonnage",
    "min_bottom_width": f"{_LIMITS}#ask-for-a-bottom-width",
    "floor": f"{_LIMITS}#keep-the-pit-above-a-floor",
    "final_shell": f"{_PLAN}#choose-the-final-pit",
}

# Panels and dialogs, by the names of their classes. A name after a dot is one of their fields.
WIDGETS = {
    "View": f"{_WINDOW}#mouse-and-keys",
    "ResultPanel": f"{_WINDOW}#read-the-result",
    "LayersPanel": f"{_WINDOW}#choose-the-layers",
    "LayersPanel.nesting": f"{_SHELLS}#see-several-shells-at-once",
    "WarningList": f"{_WINDOW}#act-on-the-warnings",
    "PickedPanel": f"{_SLOPES}#inspect-a-block-or-measure-a-distance",
    "ShellSlider": f"{_WINDOW}#step-through-a-series-of-pits",
    "ModelPanel.topography": f"{_GROUND}#add-a-topography",
    "ModelPanel.ground_level": f"{_GROUND}#use-level-ground",
    "ModelPanel.missing": f"{_GROUND}#fill-the-gaps",
    "ModelPanel.fill_density": f"{_GROUND}#fill-the-gaps",
    "ModelPanel.fill_cost": f"{_GROUND}#fill-the-gaps",
    "ModelPanel.padding": f"{_GROUND}#pad-the-model",
    "ModelPanel.edges": f"{_GROUND}#pad-the-model",
    "ModelPanel.selectivity": "reference/economics.md#sub-blocks",
    "EconomicsForm": f"{_PRICES}#give-prices-and-costs",
    "NamingPanel": "guide/read-and-copy-tables.md#name-the-products-and-the-currency",
    "MiningBox.filter_column": f"{_PRICES}#keep-some-blocks-out-of-the-ore",
    "MiningBox.filter_values": f"{_PRICES}#keep-some-blocks-out-of-the-ore",
    "SlopesPanel": f"{_SLOPES}#set-the-dips",
    "SlopesPanel.steeper": _TOLERANCES,
    "SlopesPanel.flatter": _TOLERANCES,
    "SlopesPanel.levels": _TOLERANCES,
    "SlopesPanel.by_block": _ZONES,
    "ZoneBar": _ZONES,
    "FactorsPanel": f"{_SHELLS}#make-the-shells",
    "FactorsPanel.kind": f"{_SHELLS}#choose-what-to-nest-by",
    "FactorsPanel.every": f"{_SHELLS}#find-every-shell",
    "FactorsPanel.split": f"{_SHELLS}#split-a-gap-between-shells",
    "SolverPanel": f"{_SOLVER}#change-the-solver",
    "DesignPlan": f"{_DESIGN}#move-the-ramp",
    "DesignPage.flip": f"{_DESIGN}#move-the-ramp",
    "DesignPage.free": f"{_DESIGN}#move-the-ramp",
    "WallDialog": f"{_DESIGN}#vary-the-benches-by-zone-and-azimuth",
    "ImportDialog": f"{_MODEL}#correct-what-the-dialog-found",
    "ByRockDialog": f"{_PRICES}#vary-a-number-by-rock-type-or-by-block",
    "Calculator": f"{_SLOPES}#work-out-a-dip-from-benches-and-ramps",
    "ZoneDialog": _ZONES,
    "OutlineDialog": f"{_LIMITS}#draw-or-type-an-outline",
    "OutlinePicker": "reference/outline-files.md#from-lines-to-outlines",
    "ExportDialog": _EXPORT,
    "PitDialog": _VIEWS,
    "ViewsDialog": _VIEWS,
    "CameraDialog": f"{_PRESENT}#make-a-picture-a-film-or-a-3d-model",
    "CoverDialog": f"{_PRESENT}#make-a-report-or-a-web-page",
}

# Qt's own dialogs, by a pattern in their title or their question. The first that matches is used.
QUESTIONS = {
    r"Recover it\?": f"{_SAVE}#recover-after-a-crash",
    r"^Save |unfinished": f"{_SAVE}#save-and-open",
    r"^Find ": f"{_SAVE}#find-a-model-that-has-moved-or-changed",
    r"^Apply settings": f"{_SAVE}#reuse-settings",
    r"^Export|is written together": _EXPORT,
    r"topography|the ground": f"{_GROUND}#add-a-topography",
    r"outline": "reference/outline-files.md",
    r"realisation": f"{_RISK}#give-the-realisations",
    r"scenario's name|name of the copy": f"{_COMPARE}#make-a-scenario",
    r"caption": _VIEWS,
    r"^Open|^What does|Which is it": f"{_MODEL}#open-the-file",
}
