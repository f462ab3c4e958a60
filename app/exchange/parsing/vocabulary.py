"""Synonyms for schema matching: the names of tables, columns and units in English, Indonesian and Spanish.

Words are split by commas, the likeliest first. Letter case, accents, spaces and punctuation make no difference. A
column's own header, label and aliases are known without being listed here.
"""

# The words for one row or for all name the file or sheet, and may stand beside any heading: "Customer address".
TABLE_WORDS = {
    "depots": "warehouse, warehouses, gudang, depo, deposito, depositos, almacen, almacenes, bodega, bodegas, "
    "origen, origenes",
    "stores": "customer, customers, shop, shops, client, clients, outlet, outlets, toko, pelanggan, tienda, tiendas, "
    "cliente, clientes, destino, destinos",
    "vehicles": "truck, trucks, fleet, kendaraan, armada, vehiculo, vehiculos, flota",
    "products": "item, items, goods, article, articles, produk, barang, producto, productos, articulo, articulos",
    "orders": "order, deliveries, delivery, pesanan, pengiriman, kiriman, pedido, pedidos, entrega, entregas",
    "standing_orders": "recurring orders, regular orders, pesanan tetap, pesanan rutin, pedidos fijos, "
    "pedidos recurrentes, pedidos permanentes",
    "hours": "opening hours, store hours, jam buka, horario, horarios",
    "availability": "ketersediaan, disponibilidad",
    "drivers": "sopir, supir, pengemudi, conductor, conductores, chofer, choferes",
    "distances": "distance matrix, distance table, jarak, distancia, distancias",
    "suppliers": "vendor, vendors, pemasok, proveedor, proveedores",
    "quotes": "quotation, quotations, offers, price list, penawaran, cotizacion, cotizaciones, ofertas",
    "price_breaks": "price tiers, quantity breaks, harga bertingkat, escalas de precio",
    "volume_discounts": "diskon volume, descuentos por volumen",
    "needs": "requirements, kebutuhan, necesidad, necesidades",
    "rates": "exchange rates, kurs, tipos de cambio",
    "markets": "pasar, mercados",
    "settings": "options, pengaturan, ajustes, configuracion",
}
# What systems call their files of orders.
EXPORT_NAMES = (
    "orders export, order export, sales order, sales orders, sale order, sales invoices, order lines, "
    "pesanan penjualan, pedidos de venta, ordenes de venta"
)
# These name a table of distances that has only the driving times.
TIMES_WORDS = (
    "times, travel times, travel time, driving times, durations, duration, travel durations, time matrix, minutes, "
    "waktu tempuh, durasi, tiempos, tiempos de viaje, duraciones"
)
# Too loose for a command to go by, but a clue for a guess that the user then sees.
TABLE_CLUES = {"stores": "locations, sites, stops, lokasi, ubicaciones", "orders": "demand, demands, sales, demanda"}

# A column with one of these headings may say which rows among the stores are depots, with one of the words below.
TYPE_WORDS = "type, kind, role, category, location type, site type, jenis, tipe, tipo, categoria, is depot, depot"
DEPOT_WORDS = "depot, warehouse, distribution centre, distribution center, dc, gudang, depo, centro distribucion, cedis"
DEPOT_OR_SHOP_WORDS = "bodega, almacen, deposito"

# Beside a table's word, these head a column of its names or of references to it: "Store name", "Kode toko".
NAME_WORDS = "name, nama, nombre"
CODE_WORDS = "code, id, number, no, kode, codigo"

# By attribute, or by table.attribute where a word has that meaning in one table only.
COLUMN_WORDS = {
    "name": "nama, nombre",
    "code": "id, kode, codigo, account, account number",
    "products.code": "sku",
    "vehicles.code": "plate, number plate, registration, nopol, nomor polisi, placa, matricula",
    "store": "account, account number, account code, ship to",
    "product": "sku",
    "address": "street address, street, alamat, direccion, domicilio",
    "latitude": "lat, lintang, latitud",
    "longitude": "lon, long, lng, bujur, longitud",
    "x_km": "x, easting",
    "y_km": "y, northing",
    "opens": "open, opens at, opening, opening time, open from, window start, window from, time window start, "
    "time window from, earliest, available from, available time from, buka, jam buka, apertura, hora apertura, "
    "hora inicio",
    "closes": "close, closes at, closing, closing time, open until, window end, window to, time window end, "
    "time window to, latest, available to, available until, available time to, tutup, jam tutup, cierre, "
    "hora cierre, hora fin",
    "reload_minutes": "reload, reload time, reloading time, waktu muat, tiempo recarga",
    "service_minutes": "service, service time, unloading time, stop time, delivery service time, waktu bongkar, "
    "waktu layanan, tiempo servicio, tiempo descarga",
    "allowed_vehicles": "vehicles allowed, kendaraan diizinkan, vehiculos permitidos",
    "barred_vehicles": "banned vehicles, forbidden vehicles, kendaraan dilarang, vehiculos prohibidos",
    "cluster": "klaster",
    "notes": "note, comment, comments, remarks, instructions, catatan, keterangan, notas, observaciones",
    "vehicles.count": "quantity, qty, number of vehicles, jumlah, cantidad",
    "volume_m3": "volume, vol, cbm, volumen",
    "weight_kg": "weight, berat, peso",
    "units": "pallets, palet, unidades",
    "vehicles.volume_m3": "max volume, volume capacity, total volume",
    "vehicles.weight_kg": "max weight, weight capacity, payload, total weight, muatan, carga maxima",
    "orders.weight_kg": "total berat, berat total, peso total",
    "orders.volume_m3": "volume total, volumen total",
    "km_per_litre": "km per liter, km/l, kmpl, km por litro",
    "fuel_price": "price per litre, price per liter, harga bbm, precio combustible",
    "cost_per_km": "cost/km, variable cost, biaya per km, costo km, costo por km",
    "maintenance_cost": "biaya perawatan, mantenimiento",
    "crew_cost": "driver cost, biaya kru, gaji sopir, costo tripulacion",
    "day_cost": "daily cost, cost per day, fixed cost, biaya harian, biaya tetap, costo fijo",
    "cost_per_hour": "hourly cost, cost/hour, biaya per jam, costo por hora",
    "shift_start": "start, start time, available from, available time from, jam mulai, hora inicio",
    "shift_end": "end, end time, available to, available until, available time to, jam selesai, hora fin",
    "max_hours": "maximum hours",
    "max_km": "max distance, maximum distance, maximum km",
    "max_trips": "maximum trips, trips",
    "returns_to_depot": "returns, return to depot",
    "cabin_litres": "cabin liters",
    "height_m": "tinggi, altura",
    "temperature_class": "temperature, temp class, suhu, temperatura",
    "date": "delivery date, day, tanggal, tgl, tanggal kirim, fecha, fecha entrega",
    "quantity": "qty, quantity ordered, qty ordered, number of items, number of articles, number of products, "
    "jumlah, kuantitas, cantidad",
    "priority": "prioritas, prioridad",
    "ready_at": "ready, ready time",
    "origin": "origin, source, dari, asal, desde, origen",
    "destination": "destination, ke, tujuan, hasta, destino",
    "km": "kilometres, kilometers, jarak, jarak tempuh, distancia",
    "minutes": "min, mins, time, travel time, duration, menit, waktu, waktu tempuh, durasi, minutos, tiempo, "
    "tiempo viaje, duracion",
    "currency": "mata uang, moneda",
    "unit_price": "harga satuan, precio unitario",
    "min_quantity": "minimum order, minimum quantity, pesanan minimum, cantidad minima, pedido minimo",
    "max_quantity": "maximum quantity, pesanan maksimum, cantidad maxima",
    "pack_size": "isi kemasan, unidades por caja",
    "lead_days": "waktu tunggu, plazo entrega",
    "valid_until": "berlaku sampai, berlaku hingga, valido hasta, vigencia",
    "needed_by": "due, due date, dibutuhkan, fecha limite",
    "period": "periode, periodo",
    "volume_discounts.discount": "diskon, descuento",
    "truck_cost": "ongkos kirim, ongkir, flete",
    "rate": "exchange rate, kurs, tipo de cambio",
    "speed_kmh": "speed, kecepatan, velocidad",
}

# A word that says nothing until its unit follows: "Capacity (kg)". Alone it is taken for units, with a warning.
CAPACITY_WORDS = (
    "capacity, kapasitas, capacidad, cap, load capacity, max capacity, maximum capacity, carrying capacity, max load, "
    "kapasitas muatan, kapasitas angkut, kapasitas maksimal, daya angkut, capacidad de carga, capacidad maxima"
)
DEMAND_WORDS = "demand, load, permintaan, muatan, demanda, carga"
WORDS_BEFORE_UNIT = {
    **dict.fromkeys(("vehicles.volume_m3", "vehicles.weight_kg", "vehicles.units"), CAPACITY_WORDS),
    **dict.fromkeys(("orders.volume_m3", "orders.weight_kg", "orders.units"), DEMAND_WORDS),
}

# By Column.unit, or by the name of a unit that is converted to one.
UNIT_WORDS = {
    "kg": "kgs, kilo, kilos, kilogram, kilograms, kilogramo, kilogramos",
    "tonnes": "t, tn, ton, tons, tonne, metric tons, tonelada, toneladas",
    "grams": "g, gr, gram, gramo, gramos",
    "pounds": "lb, lbs, pound, libra, libras, pon",
    "m³": "cbm, cubic metres, cubic meters, meter kubik, kubik, metros cubicos",
    "litres": "l, lt, ltr, litre, liter, liters, litro, litros",
    "millilitres": "ml, cm3, cc",
    "cubic feet": "ft3, cu ft, cuft",
    "km": "kms, kilometres, kilometers, kilometer, kilometros",
    "m": "metre, metres, meter, meters, metros",
    "miles": "mi, mile, mil, milla, millas",
    "centimetres": "cm",
    "feet": "ft",
    "seconds": "s, sec, secs, second, detik, dtk, seg, segundos",
    "minutes": "min, mins, minute, menit, mnt, minuto, minutos",
    "hours": "h, hr, hrs, hour, jam, hora, horas",
    "days": "day, hari, dias",
    "weeks": "week, minggu, semanas",
    "minutes from midnight": "min from midnight, minutes after midnight, minutes since midnight, "
    "menit dari tengah malam, menit sejak tengah malam, minutos desde medianoche, minutos desde la medianoche",
    "seconds from midnight": "sec from midnight, seconds after midnight, seconds since midnight, "
    "detik dari tengah malam, detik sejak tengah malam, segundos desde medianoche, segundos desde la medianoche",
    "percent": "%, persen, porcentaje",
    "km/h": "kph, km/jam",
    "miles per hour": "mph",
    "km per litre": "km/l, km per liter",
    "per litre": "l, litre, liter, litro, per l, per liter, por litro",
    "per km": "km, por km",
    "per mile": "mi, mile, por milla",
    "per hour": "h, hr, hour, jam, hora, per jam, por hora",
    "per minute": "min, minute, per min",
    "per day": "day, hari, dia, per hari, por dia",
    "per trip": "trip, viaje, por viaje",
}
# Known so that a column in one of them is refused, and not read as if it were in the column's own unit.
OTHER_UNITS = "oz, mm, yd, gal, gallon, gallons, galon, galones, mpg, short tons, long tons, quintal, kuintal, l/100km"

SETTING_WORDS = "setting, settings, name, key, option, parameter, pengaturan, ajuste"
VALUE_WORDS = "value, values, nilai, valor"

YES_WORDS = "yes, y, true, 1, x, on, ya, si, verdadero"
NO_WORDS = "no, n, false, 0, off, tidak, falso"

MONTH_WORDS = (
    "january, jan, januari, enero, ene",
    "february, feb, februari, febrero",
    "march, mar, maret, marzo",
    "april, apr, abril, abr",
    "may, mei, mayo",
    "june, jun, juni, junio",
    "july, jul, juli, julio",
    "august, aug, agustus, agu, agt, agosto, ago",
    "september, sep, sept, septiembre",
    "october, oct, oktober, okt, octubre",
    "november, nov, noviembre",
    "december, dec, desember, des, diciembre, dic",
)
WEEKDAY_WORDS = (
    "monday, tuesday, wednesday, thursday, friday, saturday, sunday, mon, tue, tues, wed, thu, thur, thurs, fri, sat, "
    "sun, senin, selasa, rabu, kamis, jumat, sabtu, minggu, lunes, martes, miercoles, jueves, viernes, sabado, domingo"
)

# Signs of money that are letters. Those that are symbols, and three-letter codes, are known without a list.
CURRENCY_WORDS = "rp, rm, rs, r, kr, zł, kč, ft, fr, lei, km, kn, din, ksh, tl, s/, bs, q, đ, руб, грн, лв, euro, euros"
