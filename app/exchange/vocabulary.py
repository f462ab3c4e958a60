"""What people call the tables, their columns and their units, in English, Indonesian and Spanish.

Words are split by commas, the likeliest first. Letter case, accents, spaces and punctuation make no difference.
A column's own header, label and aliases are known without being listed here.
"""

# The words for one row or for all name the file or sheet, and may stand beside any heading: "Customer address".
TABLE_WORDS = {
    "depots": "warehouse, warehouses, gudang, depo, deposito, depositos, almacen, almacenes, bodega, bodegas",
    "stores": "customer, customers, shop, shops, client, clients, outlet, outlets, toko, pelanggan, tienda, tiendas, "
    "cliente, clientes",
    "vehicles": "truck, trucks, fleet, kendaraan, armada, vehiculo, vehiculos, flota",
    "products": "item, items, goods, article, articles, produk, barang, producto, productos, articulo, articulos",
    "orders": "order, deliveries, delivery, pesanan, pengiriman, pedido, pedidos, entrega",
    "distances": "distance matrix, distance table, jarak, distancia, distancias",
    "settings": "options, pengaturan, ajustes, configuracion",
}

# Beside a table's word, these head a column of its names or of references to it: "Store name", "Kode toko".
NAME_WORDS = "name, nama, nombre"
CODE_WORDS = "code, id, number, no, kode, codigo"

# By attribute, or by table.attribute where a word has that meaning in one table only.
COLUMN_WORDS = {
    "name": "nama, nombre",
    "code": "id, kode, codigo, account, account number",
    "address": "street address, street, alamat, direccion, domicilio",
    "latitude": "lat, lintang, latitud",
    "longitude": "lon, long, lng, bujur, longitud",
    "x_km": "x, easting",
    "y_km": "y, northing",
    "opens": "open, opens at, opening, opening time, open from, window start, buka, jam buka, apertura, hora apertura",
    "closes": "close, closes at, closing, closing time, open until, window end, tutup, jam tutup, cierre, hora cierre",
    "reload_minutes": "reload, reload time, reloading time, waktu muat, tiempo recarga",
    "service_minutes": "service, service time, unloading time, stop time, waktu bongkar, tiempo servicio",
    "allowed_vehicles": "vehicles allowed, kendaraan diizinkan, vehiculos permitidos",
    "cluster": "klaster",
    "notes": "note, comment, comments, remarks, instructions, catatan, keterangan, notas, observaciones",
    "vehicles.count": "quantity, qty, number of vehicles, jumlah, cantidad",
    "volume_m3": "volume, vol, cbm, volumen",
    "weight_kg": "weight, berat, peso",
    "units": "pallets, palet, unidades",
    "vehicles.volume_m3": "max volume, volume capacity",
    "vehicles.weight_kg": "max weight, weight capacity, payload, muatan",
    "km_per_litre": "km per liter, km/l, kmpl, km por litro",
    "fuel_price": "price per litre, price per liter, harga bbm, precio combustible",
    "cost_per_km": "cost/km, biaya per km, costo km, costo por km",
    "maintenance_cost": "biaya perawatan, mantenimiento",
    "crew_cost": "driver cost, biaya kru, gaji sopir, costo tripulacion",
    "day_cost": "daily cost, cost per day, fixed cost, biaya harian, biaya tetap, costo fijo",
    "cost_per_hour": "hourly cost, cost/hour, biaya per jam, costo por hora",
    "shift_start": "start, start time, jam mulai, hora inicio",
    "shift_end": "end, end time, jam selesai, hora fin",
    "max_hours": "maximum hours",
    "max_km": "max distance, maximum distance, maximum km",
    "max_trips": "maximum trips, trips",
    "returns_to_depot": "returns, return to depot",
    "cabin_litres": "cabin liters",
    "height_m": "tinggi, altura",
    "temperature_class": "temperature, temp class, suhu, temperatura",
    "date": "delivery date, day, tanggal, tgl, tanggal kirim, fecha, fecha entrega",
    "quantity": "qty, quantity ordered, qty ordered, jumlah, kuantitas, cantidad",
    "priority": "prioritas, prioridad",
    "ready_at": "ready, ready time",
    "origin": "origin, source, dari, asal, desde, origen",
    "destination": "destination, ke, tujuan, hasta, destino",
    "km": "kilometres, kilometers, jarak, distancia",
    "minutes": "min, mins, time, travel time, duration, menit, waktu, minutos, tiempo",
    "currency": "mata uang, moneda",
    "speed_kmh": "speed, kecepatan, velocidad",
}

# A word that says nothing until its unit follows: "Capacity (kg)".
WORDS_BEFORE_UNIT = {
    "vehicles.volume_m3": "capacity, kapasitas, capacidad",
    "vehicles.weight_kg": "capacity, kapasitas, capacidad",
}

# By Column.unit.
UNIT_WORDS = {
    "kg": "kgs, kilo, kilos, kilogram, kilograms",
    "m³": "cbm, cubic metres, cubic meters",
    "km": "kms, kilometres, kilometers",
    "m": "metres, meters",
    "minutes": "min, mins, minute, menit, minutos",
    "hours": "h, hr, hrs, hour, jam, horas",
    "litres": "l, litre, liter, liters, litros",
    "km/h": "kph",
    "km per litre": "km/l, km per liter",
    "per litre": "l, litre, liter, per l, per liter",
    "per km": "km",
    "per hour": "h, hr, hour",
    "per day": "day",
    "per trip": "trip",
}
# Known so that a column in one of them is refused, and not read as if it were in the column's own unit.
OTHER_UNITS = (
    "t, ton, tons, tonne, tonnes, g, gram, grams, lb, lbs, pounds, oz, ml, cm, cm3, mm, ft, ft3, gal, gallon, gallons, "
    "mi, mile, miles, mph, mpg, s, sec, secs, seconds"
)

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
