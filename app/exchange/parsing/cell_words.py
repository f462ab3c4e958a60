"""The words that cells hold, in English, Indonesian and Spanish: statuses, packs, and ways to say "none".

They are written as in ``vocabulary``: split by commas, and compared without case, accents, spaces or punctuation.
"""

# By Column.attribute and choice. An order that is paid, invoiced or packed has still to be delivered.
CHOICE_WORDS = {
    "status": {
        "cancelled": "cancelled, canceled, cancel, void, voided, refunded, rejected, declined, deleted, trash, "
        "expired, cxl, tidak jadi, gak jadi, "
        "batal, dibatalkan, pembatalan, ditolak, ditutup, dihapus, kedaluwarsa, cancelado, cancelada, "
        "anulado, anulada, nulo, nula, rechazado, rechazada, reembolsado, reembolsada, eliminado, eliminada",
        "delivered": "delivered, fulfilled, shipped, completed, complete, done, closed, fully delivered, dispatched, "
        "in transit, terkirim, dikirim, sudah dikirim, sedang dikirim, selesai, terproses, entregado, entregada, "
        "enviado, enviada, completado, completada, finalizado, finalizada, despachado, cerrado, cerrada, en camino, "
        "en transito, en ruta, en reparto, out for delivery, dalam perjalanan, dalam pengiriman",
        "failed": "failed, delivery failed, undeliverable, returned, gagal, gagal kirim, dikembalikan, fallido, "
        "fallida, devuelto, devuelta",
        "on_hold": "on hold, hold, held, draft, checkout draft, quotation, quotation sent, quote, awaiting approval, "
        "pending approval, pending payment, postponed, blocked, credit hold, suspended, draf, konsep, ditunda, tunda, "
        "ditahan, tertunda, diajukan, penawaran, menunggu persetujuan, borrador, en espera, retenido, retenida, "
        "presupuesto, presupuesto enviado, cotizacion, cotizacion enviada, suspendido, pospuesto, bloqueado, "
        "pendiente de pago",
        "open": "open, new, pending, confirmed, approved, accepted, processing, in progress, ready, scheduled, "
        "planned, packed, picked, paid, unpaid, partially paid, partially refunded, authorized, authorised, "
        "awaiting payment, overdue, unfulfilled, partial, partially fulfilled, partially delivered, "
        "partially shipped, not delivered, not shipped, to deliver, to ship, ready to ship, sales order, sale, "
        "locked, invoiced, partially invoiced, released, placed, ordered, ok, baru, terbuka, menunggu, "
        "menunggu diproses, sebagian diproses, diproses, proses, dikonfirmasi, disetujui, siap, siap kirim, "
        "perlu dikirim, belum dikirim, dikemas, lunas, belum lunas, dibayar, sudah dibayar, belum dibayar, "
        "pesanan penjualan, abierto, abierta, nuevo, nueva, pendiente, confirmado, confirmada, aprobado, aprobada, "
        "procesando, en proceso, en preparacion, preparado, listo, programado, pagado, pagada, facturado, facturada, "
        "no entregado, por despachar, belum terkirim, menunggu konfirmasi, "
        "por entregar, sin entregar, pedido de venta, orden de venta",
    },
    "kind": {
        "return": "return, returns, sales return, collection, collect, pickup, empties, credit note, credit memo, "
        "sales credit note, nota kredit, nota de credito, abono, retur, retur penjualan, "
        "pengembalian, ambil, pengambilan, jemput, devolucion, devoluciones, recogida, recoleccion, retiro, retorno",
        "delivery": "delivery, deliveries, deliver, drop, drop off, sale, invoice, sales invoice, order, sales order, "
        "sales receipt, "
        "kirim, pengiriman, antar, penjualan, faktur, entrega, envio, reparto, venta, factura, pedido",
    },
}

# Those of the statuses that can only be about the goods, whatever their heading.
DELIVERED_WORDS = "delivered, terkirim, sudah dikirim, entregado, entregada"

# Whatever follows one of these, as "by the customer", the order is cancelled.
ENDING_WORDS = "cancelled, canceled, voided, batal, dibatalkan, cancelado, cancelada, anulado, anulada"

PRIORITY_WORDS = {
    -1: "low, rendah, baja, bajo",
    0: "normal, medium, med, standard, regular, no, sedang, biasa, tidak, media, medio, estandar",
    1: "high, important, yes, tinggi, penting, ya, alta, alto, si",
    2: "urgent, critical, very high, express, mendesak, darurat, segera, urgente, critica",
}

# What may follow a quantity without changing it: "12 boxes".
PACK_WORDS = (
    "x, pc, pcs, piece, pieces, ea, each, unit, units, item, items, box, boxes, bx, bag, bags, sack, sacks, case, "
    "cases, cs, carton, cartons, ctn, ctns, crate, crates, pack, packs, pk, pkt, packet, packets, package, packages, "
    "parcel, parcels, pallet, pallets, plt, bottle, bottles, can, cans, tin, tins, jar, jars, tray, trays, tub, tubs, "
    "drum, drums, keg, kegs, roll, rolls, bundle, bundles, bale, bales, set, sets, dozen, doz, cage, cages, loaf, "
    "loaves, buah, bh, biji, dus, kardus, karton, krt, kotak, boks, karung, sak, zak, pak, bungkus, bks, botol, btl, "
    "kaleng, krat, peti, bal, ball, koli, palet, renceng, rtg, slop, ikat, tabung, jerigen, lusin, lsn, kodi, u, ud, "
    "uds, un, und, unid, unidad, unidades, pza, pzas, pz, pieza, piezas, caja, cajas, cj, cartones, bolsa, bolsas, "
    "saco, sacos, costal, costales, bulto, bultos, paquete, paquetes, paq, botella, botellas, lata, latas, palets, "
    "tarima, tarimas, bandeja, bandejas, fardo, fardos, garrafa, garrafas, canasta, canastas, docena, docenas"
)

# Those of them that are one of the product, and no pack of several.
PIECE_WORDS = (
    "x, pc, pcs, piece, pieces, ea, each, unit, units, item, items, buah, bh, biji, u, ud, uds, un, und, unid, unidad, "
    "unidades, pza, pzas, pz, pieza, piezas"
)
DOZEN_WORDS = "dozen, doz, lusin, lsn, kodi, docena, docenas"

NOT_GIVEN_WORDS = "n/a, none, null, nan, nil, not applicable, tidak ada, kosong, no aplica, n/d, ninguno, ninguna"
NO_LIMIT_WORDS = (
    "unlimited, no limit, limitless, no max, any, infinite, infinity, tak terbatas, tidak terbatas, tanpa batas, "
    "bebas, ilimitado, ilimitada, sin limite, sin limites, sin tope"
)
NO_BID_WORDS = (
    "no bid, nb, no quote, not quoted, no offer, not offered, declined, out of stock, not available, x, "
    "tidak menawar, tidak ada penawaran, tidak tersedia, habis, no cotiza, no cotizado, sin oferta, sin cotizacion, "
    "n/c, n/q, no oferta, no disponible, agotado"
)

DITTO_WORDS = """ " '' ” 〃 -"- ditto idem ídem sda s.d.a s.d.a. """  # split by spaces, and compared as they are
# Of an order that its customer comes for, and of one that is paid to the driver.
FETCHED_WORDS = (
    "pickup, local pickup, store pickup, customer pickup, self pickup, will call, click and collect, ambil sendiri, "
    "diambil sendiri, ambil di toko, retiro en tienda, retiro en local, recogida local, recogida en tienda, "
    "recoger en tienda, recojo en tienda"
)
CASH_WORDS = "cod, cash on delivery, bayar di tempat, contra entrega, pago contra entrega, contra reembolso"
# The rows of a grid of bids that are no products.
CHARGE_WORDS = (
    "freight, shipping, delivery, delivery charge, tax, vat, discount, lead time, ongkir, ongkos kirim, ppn, diskon, "
    "flete, envio, iva, descuento, plazo entrega"
)

# How a remark or a line for a signature starts, under a table.
FOOTNOTE_WORDS = (
    "note, notes, nb, remarks, checked, approved, prepared, signed, signature, printed, generated, exported, page, "
    "tercetak, catatan, keterangan, diperiksa, disetujui, dibuat, dicetak, mengetahui, tanda, ttd, hormat, halaman, "
    "nota, notas, observaciones, revisado, aprobado, elaborado, firma, impreso, generado, pagina"
)
