"""The banners that say when the plan on screen is outdated or illegal, or its rules are looser than the law."""

from PySide6.QtCore import Signal

from cpop_engine import Rules
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import plan_law_notice, plan_warning
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.forms.messages import with_labels


class PlanWarning(Banner):
    recheck_asked = Signal()
    violations_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__("notice", closable=False)
        self.session = session
        session.plan_changed.connect(self._warn)
        session.rules_changed.connect(self._warn)

    def _warn(self) -> None:
        document = self.session.document
        report = document.report
        warning = plan_warning(document)
        if report and report.problem.schedule != document.schedule:
            self.say(warning, "Carry it over to this one", self.recheck_asked.emit)
        elif document.outdated:
            self.say(warning, "Check it under the new rules", self.recheck_asked.emit)
        elif report and report.violations:
            self.say(warning, "Show which", self.violations_asked.emit)
        else:
            self.say(warning)


class LawWarning(Banner):
    def __init__(self, session: Session) -> None:
        super().__init__("notice", closable=False)
        self.session = session
        session.plan_changed.connect(self._warn)

    def _warn(self) -> None:
        self.say(with_labels(plan_law_notice(self.session.report), Rules))
