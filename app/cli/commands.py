"""The sub-commands: name, module and purpose. A module is imported only when its command is run."""

COMMANDS = {
    "plan": ("app.cli.plan", "Plan a day's deliveries."),
    "buy": ("app.cli.buy", "Compare quotes and find the cheapest award."),
    "allocate": ("app.cli.allocate", "Find the trade-offs of buying over several periods."),
    "price": ("app.cli.price", "Set prices and choose who supplies whom."),
}
