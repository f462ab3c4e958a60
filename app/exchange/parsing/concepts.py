"""Headings as sets of concepts, so that word order, language and abbreviation make no difference.

"Break latest", "Istirahat paling lambat" and "Fin del descanso" are all {break, to}. A column matches a heading that
has one of its sets, and no other concepts than those that it tolerates. One unknown word means no match.
"""

from collections.abc import Sequence
from functools import cache

from app.exchange.parsing import cell_words, vocabulary
from app.exchange.parsing.words import listed

_WORDS = {
    "from": "from, start, starts, starting, begin, begins, earliest, not before, mulai, dari, awal, paling awal, "
    "desde, inicio, inicial, comienzo",
    "to": "to, until, till, end, ends, finish, finishes, latest, by, before, not after, sampai, hingga, selesai, "
    "akhir, berakhir, paling lambat, batas, hasta, fin, final, termina, limite",
    "after": "after, every, setelah, setiap, despues, tras, cada",
    "open": "open, opens, opening, buka, abre, apertura",
    "close": "close, closes, closing, tutup, cierra, cierre",
    "time": "time, times, hour, hours, jam, waktu, pukul, hora, horas, horario, tiempo",
    "length": "duration, length, lama, durasi, duracion",
    "date": "date, dt, tanggal, tgl, fecha",
    "window": "window, tw, slot, receiving, terima, penerimaan, recepcion, jendela, ventana, franja, horaria",
    "shift": "shift, work, working, kerja, turno, jornada",
    "break": "break, lunch, rest, istirahat, descanso, pausa, almuerzo, comida",
    "overtime": "overtime, ot, lembur, hora extra, horas extra, horas extras",
    "service": "service, unload, unloading, dwell, handling, bongkar, layanan, pelayanan, servicio, descarga, atencion",
    "cost": "cost, costs, price, rate, fee, charge, pay, biaya, ongkos, ongkir, harga, tarif, upah, costo, coste, "
    "precio, tarifa",
    "courier": "courier, carrier, outsourcing, kurir, ekspedisi, mensajeria, paqueteria, mensajero",
    "max": "max, maximum, most, limit, maks, maksimum, maksimal, maximo, maxima",
    "usual": "usual, regular, preferred, default, assigned, biasa, langganan, tetap, habitual, asignado, preferido",
    "vehicle": "vehicle, van, truck, lorry, kendaraan, mobil, truk, armada, vehiculo, camion, furgon, furgoneta",
    "store": f"store, stores, cust, plg, sucursal, local, estacion, {vocabulary.TABLE_WORDS['stores']}",
    "stop": "stop, stops, drop, drops, visits, calls, perhentian, kunjungan, titik, parada, paradas, punto, point",
    "place": "location, loc, site, place, dest, destination, lokasi, tempat, tujuan, ubicacion, lugar",
    "geo": "geo, gps, coord, coords, coordinate, coordinates, position, wgs84, koordinat, coordenada, coordenadas",
    "latitude": "lat, latitude, lintang, latitud",
    "longitude": "lon, lng, long, longitude, bujur, longitud",
    "x": "x, xcoord",
    "y": "y, ycoord",
    "map": "map, maps, gmaps, google, link, url, pin, peta, tautan, sharelok, mapa, enlace",
    "address": "address, addr, alamat, direccion, domicilio",
    "phone": "phone, telephone, tel, telf, mobile, whatsapp, telepon, telp, tlp, hp, wa, telefono, celular, movil",
    "contact": "contact, kontak, narahubung, contacto",
    "name": "name, nama, nombre",
    "number": "number, no, nr, nro, num, id, nomor, numero",
    "code": "code, ref, reference, kode, codigo, referencia",
    "distance": "distance, km, jarak, distancia",
    "order": "order, so, sales, invoice, inv, txn, transaction, doc, document, pesanan, faktur, transaksi, pedido, "
    "orden, factura, venta",
    "delivery": "delivery, deliveries, deliver, dropoff, shipment, shipping, kirim, kiriman, pengiriman, entrega, "
    "entregas, entregar, envio, reparto",
    "return": "return, returns, collect, collection, pickup, pick up, empty, empties, retur, ambil, kembali, kosong, "
    "devolucion, devoluciones, recoger, recogida, vacios, vacias",
    "goods": "goods, cargo, load, consignment, demand, barang, muatan, carga, mercancia",
    "pack": ", ".join(word for word in cell_words.PACK_WORDS.split(", ") if len(word) > 2) + ", paket",
    "weight": "weight, wt, wgt, mass, berat, bobot, peso",
    "volume": "volume, vol, cube, kubikasi, volumen",
    "quantity": "quantity, qty, count, jumlah, jml, kuantitas, cantidad, cant",
    "total": "total, gross, bruto, kotor, estimated, est, avg, average, required, requested, actual",
    "status": "status, state, estado, estatus",
    "priority": "priority, prio, urgency, prioritas, prioridad, urgencia",
    "level": "level, tingkat, nivel",
    "note": "note, notes, instructions, remarks, comments, catatan, ket, notas, instrucciones, observaciones",
    "capacity": "capacity, cap, kapasitas, capacidad",
    "width": "width, lebar, ancho, anchura",
    "": "at, a, external, per, for, day, daily, la, el, por, di, hari, dia",
}

_WHERE = "geo store stop place delivery"
_WHEN = "time window store delivery service"
_LOAD = "total goods pack order delivery"
# By attribute, or by table.attribute: the sets that mean a column, split by commas, and the concepts that it tolerates.
_PATTERNS = {
    "latitude": ("latitude", f"{_WHERE} y"),
    "longitude": ("longitude", f"{_WHERE} x"),
    "x_km": ("x", _WHERE),
    "y_km": ("y", _WHERE),
    "position": ("geo, map, latitude longitude", f"{_WHERE} map"),
    "address": ("address", "store stop place"),
    "phone": ("phone", "number store contact"),
    "contact": ("contact", "name store"),
    "stores.code": ("store number, store code, stop number, stop code, place number, place code", ""),
    "stores.name": ("store name", ""),
    "orders.store": ("place, stop, store", "name delivery"),
    "store_code": ("store code", ""),
    "opens": ("open, from time, from window", f"{_WHEN} from"),
    "closes": ("close, to time, to window, open to", f"{_WHEN} to"),
    "hours.opens": ("from", _WHEN),
    "hours.closes": ("to", _WHEN),
    "earliest": ("from time, from window, from delivery, open window, after delivery", _WHEN),
    "latest": ("to time, to window, close window", _WHEN),
    "hours": ("open time, window", _WHEN),
    "window": ("window", _WHEN),
    "service_minutes": ("service, stop time, stop length", "time length total stop"),
    "shift_start": ("from shift, from time", "time vehicle"),
    "shift_end": ("to shift, to time", "time vehicle"),
    "break_minutes": ("break", "time length"),
    "break_from": ("break from", "time window"),
    "break_to": ("break to", "time window from"),
    "break_after_hours": ("break after, max time break to", "time shift"),
    "overtime_after_hours": ("overtime after, overtime from", "time"),
    "overtime_per_hour": ("overtime cost", "time"),
    "max_stops": ("max stop, max store, max delivery", "number quantity"),
    "max_km": ("max distance", "total"),
    "ends_at": ("to place", ""),
    "width_m": ("width", "vehicle"),
    "courier_cost": ("courier cost", "delivery"),
    "usual_vehicle": ("usual vehicle", ""),
    "drivers.vehicle": ("vehicle", "usual"),
    "weight_kg": ("weight", _LOAD),
    "volume_m3": ("volume", _LOAD),
    "vehicles.weight_kg": ("weight", "max goods capacity"),
    "vehicles.volume_m3": ("volume", "max goods capacity"),
    "returned_kg": ("return weight", f"{_LOAD} to"),
    "returned_units": ("return pack", "to quantity number"),
    "returned_quantity": ("return quantity", "to goods"),
    "orders.number": ("number, order code, delivery number", "order code"),
    "orders.quantity": ("quantity", "total order goods delivery"),
    "orders.date": ("order date", ""),
    "orders.status": ("status", "order delivery"),
    "priority": ("priority", "level order delivery"),
    "note": ("note", "order delivery"),
}


def concepts_of(words: Sequence[str]) -> frozenset[str] | None:
    """The concepts in a heading's tokens, or None if any word is unknown. Two words may make one concept."""
    known, found, at = _concepts(), set(), 0
    while at < len(words):
        size = 2 if "".join(words[at : at + 2]) in known else 1
        if (concept := known.get("".join(words[at : at + size]))) is None:
            return None
        found.add(concept)
        at += size
    return frozenset(found - {""})


def matches(concepts: frozenset[str], table: str, attribute: str) -> bool:
    """Whether a heading with these concepts means a column."""
    for key in (f"{table}.{attribute}", attribute):
        sets, tolerated = _PATTERNS.get(key, ("", ""))
        for needed in (set(each.split()) for each in sets.split(",") if each):
            if needed <= concepts <= needed.union(tolerated.split()):
                return True
    return False


def speaks_of(words: Sequence[str], concept: str) -> bool:
    """Whether any of a heading's tokens is this concept, whatever the others are."""
    return concept in map(_concepts().get, words)


def is_of_packs(words: Sequence[str]) -> bool:
    """Whether a heading counts packs, as "Cartons" and "Jumlah dus" do."""
    found = concepts_of(words) or frozenset()
    return "pack" in found and found <= {"pack", "quantity", "number", "total", "delivery", "order", "goods"}


@cache
def _concepts() -> dict[str, str]:
    return {word: concept for concept, words in reversed(_WORDS.items()) for word in listed(words)}
