"""Files as people keep them, in English, Indonesian and Spanish."""

import pytest

from app.exchange.detection.headings import meaning_of
from app.exchange.importer.reader import read_tables
from app.records.dated.orders import Order, StandingOrder
from app.records.dated.rosters import Availability, Driver, OpeningHours
from app.records.delivery import Depot, Store, Vehicle
from app.records.record import column_of

KNOWN = {"stores": "name,code\nA,K1\nB,K2", "products": "name,weight_kg,code\nRice,25,R1\nTea,1,T1"}
D = "2027-01-25"


def spelt(reading, kind, attributes):
    """Each row as the plain spellings of some of its fields, with bars between rows."""
    columns = [column_of(kind, name) for name in attributes.split()]
    return " | ".join(
        " ".join(c.spell(getattr(row, c.attribute)) or "-" for c in columns) for row in reading.data[kind]
    )


def says(reading, words):
    return not words or any(words in warning for warning in reading.warnings)


@pytest.mark.parametrize(
    ("text", "attributes", "expected", "warning"),
    [
        ('Nama,Titik\nA,"-6.9, 107.6"', "latitude longitude", "-6.9 107.6", ""),
        ("Nombre;Dato\nA;19,0431 -98,2012", "latitude longitude", "19.0431 -98.2012", "Dato"),
        ('Name,Link\nA,"https://maps.example/@-6.2088,106.8456,17z"', "latitude", "-6.2088", ""),
        ("Name,Lat,Lon\nA,6°12' LS,106°48' BT", "latitude longitude", "-6.2 106.8", ""),
        ("Name,dest_lat,dest_lng\nA,0,0\nB,1.5,2.5", "latitude", "- | 1.5", "0, 0"),
        ("Cliente,Coord X,Coord Y\nA,-98.2012,19.0431\nB,-98.2112,19.0531", "latitude", "19.0431 | 19.0531", "degrees"),
        ("Toko,Jam buka\nA,08.00 s/d 12.00\nB,jam 9 sampai 1", "opens closes", "08:00 12:00 | 09:00 13:00", "after"),
        ("Tienda,Horario\nA,de 9 a 2\nB,22-2", "opens closes", "09:00 14:00 | 22:00 02:00", "afternoon"),
        ("Name,Opens,Closes\nA,09:00,01:00\nB,8am,1900-01-01", "closes", "01:00 | 24:00", ""),
        ("Name,Opens (s),Closes (s)\nA,28800,43200", "opens closes", "08:00 12:00", ""),
        ("Nama,Waktu bongkar\nA,15 menit\nB,1 jam", "service_minutes", "15 | 60", ""),
        (
            "Cliente,Calle,Nº,Colonia,Municipio,C.P.\nA,Sur,12,Centro,Puebla,720",
            "address",
            "Sur 12, Centro, Puebla 720",
            "",
        ),
        ("Name,Street\nMart,1 High St\nMart,2 Quay Rd", "name", "Mart (1 High St) | Mart (2 Quay Rd)", "share a name"),
        ("Nama,Lat,Lon\nA,1.5,2\nB,1.6,2\n\nCatatan: harga naik", "name", "A | B", "footnotes"),
        ("id,Lokasi,Lat,Lon\n7,Coblong,1.5,2", "name code", "Coblong 7", "names"),
    ],
)
def test_stores(read, text, attributes, expected, warning):
    reading = read(stores=text)
    assert spelt(reading, Store, attributes) == expected and says(reading, warning), reading.warnings


@pytest.mark.parametrize(
    ("text", "attributes", "expected", "warning"),
    [
        (f"Tanggal,Toko,Barang,Jumlah\n{D},A,Rice,12 dus\n{D},B,Tea,", "quantity", "12 | 1", "blank"),
        (f"Fecha,Cliente,Producto,Cajas\n{D},A,Rice,12", "quantity", "1", 'Is it "Cajas"?'),
        (f"Fecha,Cliente,Cajas\n{D},A,12", "units", "12", "units"),
        (f"Date,Store,Item,Qty\n{D},K1,R1,50 kg", "store product quantity", "A Rice 2", "converted"),
        (f"Fecha,Cliente,Cantidad,Peso unitario\n{D},A,4,2.5", "weight_kg", "10.0", ""),
        (f"Date,Store,Billable weight\n{D},A,40", "weight_kg", "-", 'No weight was found. Is it "Billable weight"?'),
        (f"Date,Store,Reply\n{D},A,soon\n{D},B,Cancel", "status", "open | open", "Is that the status?"),
        (f"Date,Store,deadline_min\n{D},A,22", "latest", "-", "lengths of time"),
        (f"Date,Store,Kilos\n{D},A,40", "weight_kg", "40", ""),
        (f"Tgl pesanan,Tgl kirim,Toko\n2027-01-20,{D},A", "date", D, ""),
        (f"Customer,Order date,Required by\nA,2027-01-20,{D}", "date", D, ""),
        (f"Cliente,Fecha pedido,Entregar el\nA,2027-01-20,{D}", "date", D, ""),
        (f"Customer,Order date,Due\nA,2027-01-20,{D}", "date", "2027-01-20", 'Or is it "Due"?'),
        (f"Tanggal,Toko,Status\n{D},A,Dibatalkan pelanggan", "status", "cancelled", "not open"),
        (f"Fecha,Cliente,Estado\n{D},A,Anulado\n{D},B,Borrador", "status", "cancelled | on_hold", "not open"),
        (f"Tanggal,Toko,Ket\n{D},A,\n{D},B,BATAL", "status", "open | cancelled", "status"),
        (f"Date,Store,Status\n{D},A,Blue", "status", "open", "not used"),
        (f"No,Date,Store\n1,{D},A\n2,{D},B", "number", "- | -", "no order number"),
        (f"ID,Date,Store\nK1,{D},A\nK2,{D},B", "number", "- | -", "no order number"),
        (f"Date,Store,Product,Qty\n{D},A,Rice,1\n,,Tea,2", "date store", f"{D} A | {D} A", "above it"),
        (f"Store,Window start,Window end\nA,{D} 09:00,{D} 11:00", "date earliest latest", f"{D} 09:00 11:00", ""),
        (f"Date,Store,tw_start,tw_end\n{D},A,28800,43200", "earliest latest", "08:00 12:00", "seconds"),
        (f"Date,Store,Time\n{D},A,09:00", "latest", "-", 'Is it "Time"?'),
        (f"Date,Store,Delivery time\n{D},A,morning", "latest", "-", '"Delivery time" is not used'),
        (f"Fecha,Cliente,Prioridad\n{D},A,Alta\n{D},B,baja", "priority", "1 | -1", "Priorities"),
        (
            f"Date,Store,Qty,Type\n{D},A,4,Invoice\n{D},B,-2,Credit note",
            "kind quantity",
            "delivery 4 | return 2",
            "minus",
        ),
        (
            f"Date,Store,Deliver (t),Collect (kg)\n{D},A,1,20\n{D},B,,5",
            "store kind weight_kg",
            "A delivery 1000 | A return 20 | B return 5",
            "collect",
        ),
    ],
)
def test_orders(read, text, attributes, expected, warning):
    reading = read(**KNOWN, orders=text)
    assert spelt(reading, Order, attributes) == expected and says(reading, warning), reading.warnings


def test_a_list_of_stops_is_orders_even_with_no_goods(read):
    reading = read(entregas=f"nombre,latitud,longitud,fecha,categoria\nA,1.5,2,{D},Entregado\nB,1.6,2,{D},Pendiente")
    assert spelt(reading, Order, "store status") == "A delivered | B open"


def test_hours_and_standing_orders_may_have_a_column_for_each_weekday(read):
    reading = read(
        stores="Toko,Senin,Selasa,Sabtu,Minggu\nA,8-17,24 jam,9-1,tutup",
        standing_orders="Cliente,Lunes,Martes,Viernes\nA,4,0,6",
    )
    assert spelt(reading, OpeningHours, "days opens closes") == "Mon 08:00 17:00 | Tue 00:00 24:00 | Sat 09:00 13:00"
    assert spelt(reading, StandingOrder, "days units") == "Mon 4 | Fri 6"


@pytest.mark.parametrize(
    "files",
    [
        "fleet: Vehicle,How many,Lunch break (min),Break earliest,Break latest,Max drops,OT after (h),"
        "Overtime rate,End location\n"
        "customers: Customer,Courier price,Usual van\ndrivers: Driver name,Mobile,Van\n"
        "availability: Vehicle,From,To,Available\nopening hours: Customer,Day,From,To\n"
        "regular orders: Customer,Delivery days,Qty,Start date",
        "armada: Kendaraan,Jumlah,Istirahat (menit),Mulai istirahat,Istirahat paling lambat,Maks toko,"
        "Lembur setelah (jam),Upah lembur per jam,Berakhir di\ntoko: Nama toko,Ongkos kurir,Kendaraan langganan\n"
        "sopir: Nama sopir,No HP,Kendaraan\nketersediaan: Kendaraan,Dari tanggal,Sampai tanggal,Jumlah\n"
        "jam buka: Toko,Hari,Buka,Tutup\npesanan rutin: Toko,Hari,Jumlah,Mulai",
        "flota: Vehículo,Cantidad,Descanso (min),Inicio descanso,Descanso hasta,Máx. paradas,"
        "Horas extra después de,Costo hora extra,Termina en\n"
        "clientes: Cliente,Precio mensajería,Vehículo asignado\nchoferes: Conductor,Teléfono,Vehículo\n"
        "disponibilidad: Vehículo,Desde,Hasta,Cantidad\nhorarios: Cliente,Días,Abre,Cierra\n"
        "pedidos recurrentes: Cliente,Días,Cantidad,Desde",
    ],
    ids=["English", "Indonesian", "Spanish"],
)
def test_the_rules_of_the_road_under_everyday_headings(read, files):
    rows = ("Van,2,30,11:30,13:30,20,8,15,Home", "A,12,Van 2", "Bo,0771 234 568,Van 2", f"Van,{D},2027-01-27,1")
    rows += ("A,L-V,8,12", f"A,Mon/Thu,3,{D}")
    pairs = zip((line.split(": ") for line in files.splitlines()), rows, strict=True)
    reading = read(depots="name\nYard\nHome", **{name: f"{headings}\n{row}" for (name, headings), row in pairs})
    rules = "break_minutes break_from break_to max_stops overtime_per_hour ends_at"
    assert spelt(reading, Vehicle, rules) == "30 11:30 13:30 20 15 Home"
    assert spelt(reading, Store, "courier_cost usual_vehicle usual_vehicle_number") == "12 Van 2"
    assert spelt(reading, Driver, "phone vehicle vehicle_number") == "0771 234 568 Van 2"
    assert spelt(reading, Availability, "date until_date count") == f"{D} 2027-01-27 1"
    assert spelt(reading, OpeningHours, "days opens closes") == "Mon-Fri 08:00 12:00"
    assert spelt(reading, StandingOrder, "days quantity from_date") == f"Mon; Thu 3 {D}"
    assert not reading.warnings


@pytest.mark.parametrize(
    ("kind", "heading"),
    [(Store, "Pickup latitude"), (Store, "Depot lat"), (Order, "Code"), (Order, "Max weight"), (Depot, "Start date")],
)
def test_a_heading_with_a_word_that_changes_its_sense_is_not_matched(kind, heading):
    assert meaning_of(heading, kind) is None


def test_capacities_in_words(read):
    reading = read(vehicles="Nama,Daya angkut,Maks toko\nA,2 ton,tanpa batas\nB,12 m3,ilimitado")
    assert spelt(reading, Vehicle, "weight_kg volume_m3 units max_stops") == "2000 - - - | - 12 - -"


def test_a_total_under_stores_and_their_orders_is_passed_over(read):
    reading = read(
        orders=f"Invoice,Date,Customer,Address,Weight\nI1,{D},A,1 High St,4\nI2,{D},B,2 Quay Rd,5\nTotal,,,,9"
    )
    assert spelt(reading, Order, "store weight_kg") == "A 4 | B 5"


def test_a_bare_list_of_places_that_is_called_deliveries_is_orders(tmp_path):
    (path := tmp_path / "Monday deliveries.csv").write_text("name,lat,lon\nA,1.5,2\nB,1.6,2")
    assert spelt(read_tables(path, day=D), Order, "date store") == f"{D} A | {D} B"
