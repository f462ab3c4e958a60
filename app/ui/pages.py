"""The registry of the sidebar's pages. A screen's module is imported lazily, so the window opens fast."""

from typing import NamedTuple


class Page(NamedTuple):
    """An entry of the sidebar, and the screen that it opens."""

    title: str
    section: str  # the heading that it stands under
    icon: str  # a qtawesome name
    screen: str  # "module:Class"
    about: str = ""  # what it is for, where its name does not say
    has_shortcut: bool = True  # Ctrl and a digit, of which there are ten


PAGES = (
    Page("Home", "", "mdi6.home-outline", "app.ui.screens.home:HomeScreen"),
    Page("Stores", "Deliveries", "mdi6.storefront-outline", "app.ui.screens.stores:StoresScreen"),
    Page("Vehicles", "Deliveries", "mdi6.truck-outline", "app.ui.screens.vehicles:VehiclesScreen"),
    Page("Products", "Deliveries", "mdi6.package-variant-closed", "app.ui.screens.products:ProductsScreen"),
    Page("Orders", "Deliveries", "mdi6.clipboard-list-outline", "app.ui.screens.orders:OrdersScreen"),
    Page("Calculate", "Deliveries", "mdi6.map-marker-path", "app.ui.screens.calculate:CalculateScreen"),
    Page("Plan the week", "Deliveries", "mdi6.calendar-week", "app.ui.screens.week:WeekScreen", has_shortcut=False),
    Page("Close the day", "Deliveries", "mdi6.check-all", "app.ui.screens.closing:ClosingScreen", has_shortcut=False),
    Page("Suppliers", "Purchasing", "mdi6.factory", "app.ui.screens.buying.suppliers:SuppliersScreen"),
    Page(
        "Quotes",
        "Purchasing",
        "mdi6.tag-text-outline",
        "app.ui.screens.buying.quotes:QuotesScreen",
        "The cheapest mix of suppliers for what you need now.",
    ),
    Page(
        "Allocation",
        "Purchasing",
        "mdi6.calendar-range",
        "app.ui.screens.allocation:AllocationScreen",
        "What to buy when over several periods, weighing cost against quality.",
    ),
    Page(
        "Pricing",
        "Purchasing",
        "mdi6.cash-multiple",
        "app.ui.screens.pricing:PricingScreen",
        "The most profitable price at each store, and who supplies it.",
    ),
)
SETTINGS = Page("Settings", "", "mdi6.cog-outline", "app.ui.screens.settings:SettingsScreen")
