"""The sub-commands: name, module and purpose. A module is imported only when its command is run."""

COMMANDS = {
    "plan": ("app.cli.delivery.plan", "Plan a day's deliveries."),
    "close": ("app.cli.delivery.closing", "Close a day, and move on what was not delivered."),
    "fleet": ("app.cli.delivery.fleet", "Find which fleet would have served a period for least."),
    "buy": ("app.cli.purchasing.buy", "Compare quotes and find the cheapest award."),
    "allocate": ("app.cli.purchasing.allocate", "Find the trade-offs of buying over several periods."),
    "price": ("app.cli.purchasing.price", "Set prices and choose who supplies whom."),
    "distances": ("app.cli.delivery.distances", "Give the table of distances and driving times."),
    "import": ("app.cli.importing", "Add tables to a project, creating it if need be."),
    "export": ("app.cli.exporting", "Write every table of a project to a workbook or a folder."),
}
