"""The preview in which the columns of a CSV log are given their meanings."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from algorithms.basics.errors import InputError
from algorithms.problems.catalogue import load_problem, problem_names
from algorithms.problems.problem import Problem
from algorithms.runs.csv_log import ROLES, guess_roles, log_run
from algorithms.runs.csv_table import SEPARATORS, Table
from algorithms.runs.run import Run
from explorer.panels import dialogs
from explorer.panels.widgets import Picker, TextTable, button, column, label, row

_PREVIEW = 12


class LogDialog(QDialog):
    """It closes only on a mapping that works; `run` is then the log."""

    def __init__(self, parent: QWidget, table: Table, problem: Problem | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Open a log")
        self.table = table
        self.run: Run | None = None
        preview = TextTable(table.header)
        preview.show_rows(
            [[""] * len(table.header), *(cells for _, cells in table.rows[:_PREVIEW])]
        )
        self.roles = [Picker((text, role) for role, text in ROLES.items()) for _ in table.header]
        for k, (picker, role) in enumerate(zip(self.roles, guess_roles(table), strict=True)):
            picker.show_value(role)
            picker.setAccessibleName(table.header[k])
            preview.setCellWidget(0, k, picker)
            preview.setColumnWidth(k, max(preview.columnWidth(k), picker.sizeHint().width()))
        preview.setRowHeight(0, 28)
        self.decimal = Picker([("find out", ""), ("point", "."), ("comma", ",")])
        self.problem = Picker()
        self._offer(problem)
        self.maximise = QCheckBox("Larger f is better")
        self.message = label(wrap=True)
        self.message.setProperty("warning", True)
        found = (
            f"{table.name}: {len(table.rows):,} rows, separated by {SEPARATORS[table.separator]}."
        )
        browse = button("File…", self._browse, "Attach a problem file.")
        options = row(
            "&Decimal sign",
            self.decimal,
            "&Problem, for the shading",
            self.problem,
            browse,
            self.maximise,
            None,
        )
        intro = label(f"{found} Say what each column holds. {table.notice}", wrap=True)
        self.setLayout(
            column(intro, preview, options, self.message, dialogs.ok_cancel(self), margin=10)
        )
        preview.setFocusPolicy(
            Qt.FocusPolicy.NoFocus
        )  # its pickers take the focus, and pass Enter on
        self.resize(900, 470)
        self.decimal.setFocus()

    def _offer(self, own: Problem | None) -> None:
        extra = [(own.name, own)] if own else []
        self.problem.offer([("none", None), *extra, *((name, name) for name in problem_names())])
        self.problem.show_value(own)

    def _browse(self) -> None:
        path: Path | None = dialogs.file_to_open(self, "Attach a problem", "Problems (*.toml *.py)")
        try:
            if path:
                self._offer(load_problem(path))
        except InputError as error:
            self.message.setText(str(error))

    def accept(self) -> None:
        choice = self.problem.value
        try:
            attached = load_problem(choice) if isinstance(choice, str) else choice
            roles = [picker.value for picker in self.roles]
            self.run = log_run(
                self.table, roles, self.decimal.value, attached, self.maximise.isChecked() or None
            )
        except InputError as error:
            return self.message.setText(str(error))
        super().accept()
