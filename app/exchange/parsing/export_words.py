"""The headings of shops' and accounting systems' exports, and other looser ones, written as in ``vocabulary``.

A heading that is known only from here yields to any in ``vocabulary``, and counts only if its cells suit it. The
systems are Shopify, WooCommerce, Odoo, Zoho, QuickBooks, Xero and Accurate.
"""

# Before or after a heading, these say whose it is: "Shipping City", "City (Billing)". SA and PO are Xero's.
SHIPPING_WORDS = (
    "shipping, ship to, ship, delivery, deliver to, recipient, receiver, consignee, destination, dropoff, sa, "
    "pengiriman, kirim, penerima, tujuan, envio, entrega, destinatario, destino, "
    "partner shipping id, ship addr, delivery address, shipping address, alamat pengiriman, direccion entrega, "
    "direccion envio"
)
BILLING_WORDS = "billing, bill to, bill, bill addr, invoice address, po, penagihan, tagihan, facturacion, fiscal"
# These stand before the headings of an order's lines: "Lineitem quantity", "Order Lines/Product".
LINE_WORDS = (
    "lineitem, line item, line items, order line, order lines, invoice line, invoice lines, line, item, product, "
    "baris pesanan, baris order, barang, produk, lineas pedido, lineas orden, lineas la orden, linea, "
    "articulo, producto"
)

# A heading with a word of each kind is the day of delivery. Of several, the one whose word comes first here counts.
DATE_WORDS = "date, day, tanggal, tgl, fecha, dia"
DELIVERY_WORDS = (
    "delivery, deliver, entrega, reparto, kirim, pengiriman, antar, pengantaran, "
    "commitment, ship, shipment, shipping, dispatch, "
    "envio, despacho, required, requested, promised, scheduled, expected, prevista, programada"
)

_NAMES = (
    "company, company name, business name, business, account name, display name, partner, partner id, debtor, "
    "perusahaan, nama perusahaan, empresa, razon social, nombre comercial, negocio, establecimiento, sucursal, "
    "ship to, deliver to, recipient, recipient name, consignee, receiver, full name, customer full name, buyer, "
    "buyer name, penerima, nama penerima, kirim ke, pembeli, nama pembeli, pemesan, nama lengkap, destinatario, "
    "nombre completo"
)

# By attribute, or by table.attribute, as ``vocabulary.COLUMN_WORDS``.
COLUMN_WORDS = {
    "stores.name": f"{_NAMES}, location name, place, place name, site, site name, stop, stop name, nama tempat",
    "orders.store": f"{_NAMES}, contact name",
    "stores.code": "number, no",
    "first_name": "first name, given name, nama depan, nombres",
    "last_name": "last name, surname, family name, nama belakang, apellido, apellidos",
    "address": "address 1&2, address 1, address line 1, line 1, addr, addr 1, street 1, street name, full address, "
    "alamat lengkap, alamat 1, jalan, nama jalan, calle, direccion 1, direccion completa, calle y numero",
    "house_number": "house number, house no, street number, street no, nomor rumah, no rumah, numero exterior, "
    "num ext, no ext, altura",
    "address_line": "address 2, address line 2, line 2, line 3, street 2, addr 2, address 3, address line 3, "
    "address line 4, alamat 2, rt/rw, direccion 2, calle 2",
    "district": "suburb, neighbourhood, neighborhood, distrito, kelurahan, kel, desa, kecamatan, kec, barrio, colonia",
    "town": "city, town, town/city, village, locality, kota, kabupaten, kota/kabupaten, kabupaten/kota, kab/kota, "
    "ciudad, localidad, municipio, poblacion, comuna",
    "postcode": "postcode, postal code, zip, zip code, kode pos, codigo postal, cp",
    "position": "coordinates, coords, position, gps, lat/long, lat/lng, lat/lon, latitude/longitude, geolocation, "
    "location, map, map link, maps, google maps, koordinat, titik koordinat, lokasi, link maps, coordenadas, "
    "ubicacion, mapa, titik",
    "latitude": "garis lintang, ls, lu, lintang selatan, lintang utara, latitud sur, latitud norte, latitude south",
    "longitude": "garis bujur, bt, bujur timur, bujur barat, longitud oeste, longitude west",
    "hours": "opening hours, opening times, hours, open hours, business hours, trading hours, receiving hours, "
    "delivery hours, time window, delivery window, window, jam operasional, jam kerja, jam terima, jam buka tutup, "
    "jam, horario, horarios, horario atencion, horario recepcion, horario entrega, ventana horaria",
    "shift": "shift, working hours, hours, jam kerja, jam operasional, turno, horario, jornada",
    "window": "time window, delivery window, window, time slot, delivery slot, slot, delivery time, delivery hours, "
    "jam kirim, jam pengiriman, waktu pengiriman, waktu kirim, ventana, ventana horaria, franja, franja horaria, "
    "horario, horario entrega, hora entrega",
    "earliest": "window start, window from, time window start, time window from, earliest time, deliver after, "
    "deliver from, from time, time from, start time, tw start, paling awal, jam mulai, dari jam, hora inicio, "
    "hora desde, inicio ventana, ventana inicio, desde",
    "latest": "window end, window to, time window end, time window to, latest time, deliver before, deliver by, "
    "to time, time to, end time, tw end, deadline, paling lambat, jam selesai, sampai jam, hora fin, hora hasta, "
    "hora limite, fin ventana, ventana fin, hasta",
    "contact": "contact name, contact person, attention, attention to, kontak, nama kontak, pic, pemilik, "
    "nama pemilik, contacto, persona contacto, encargado",
    "phone": "phone number, phone no, telephone, tel, mobile, mobile number, cell, contact number, contact phone, "
    "whatsapp, wa, telepon, telp, no telepon, nomor telepon, no telp, hp, no hp, nomor hp, no wa, handphone, "
    "telefono, celular, movil",
    "email": "email address, surel, correo, correo electronico",
    "orders.date": "invoice date, sales order date, transaction date, document date, sale date, created at, created, "
    "created on, date created, creation date, tanggal faktur, tgl faktur, tanggal transaksi, tanggal order, "
    "tanggal penjualan, waktu pesanan dibuat, fecha factura, fecha orden, fecha la orden, fecha venta, fecha emision, "
    "fecha creacion, txn date, due date",
    "orders.number": "order no, order id, order reference, order ref, order num, order, sales order number, "
    "sales order no, sales order, so number, so no, invoice number, invoice no, invoice, invoice id, "
    "delivery number, delivery no, delivery id, document number, document no, doc no, no pesanan, nomor pesanan, "
    "id pesanan, kode pesanan, referensi pesanan, no order, nomor order, no so, no faktur, nomor faktur, faktur, "
    "no invoice, no nota, no surat jalan, numero pedido, no pedido, n pedido, nro pedido, num pedido, id pedido, "
    "referencia pedido, referencia la orden, pedido, numero orden, no orden, orden, numero factura, no factura, "
    "factura, albaran, remision, folio, num, nomor, numero, no, id",
    "orders.status": "state, fulfillment status, fulfilment status, shipping status, shipment status, status kirim, "
    "estado, estado envio, estatus, situacion",
    "payment_status": "financial status, payment status, invoice status, status pembayaran, status bayar, "
    "estado pago, estado financiero, estado factura",
    "cancelled": "cancelled at, canceled at, cancelled, canceled, cancelled on, void, voided, batal, dibatalkan, "
    "tanggal batal, cancelado, anulado, anulada, fecha cancelacion",
    "delivered": "delivered, shipped, terkirim, sudah dikirim, entregado, entregada, enviado",
    "orders.kind": "type, transaction type, jenis, tipe, jenis transaksi, tipo, tipo movimiento",
    "note": "notes, instructions, special instructions, customer note, driver note, driver notes, comment, comments, "
    "remarks, memo, catatan, keterangan, catatan pembeli, nota, notas, observaciones, comentarios, instrucciones",
    "amount_due": "cod, cod amount, cash on delivery, to collect, amount to collect, nilai cod, tagihan cod, "
    "contra entrega, a cobrar, por cobrar, monto a cobrar",
    "last_date": "latest date, tanggal terakhir, fecha limite",
    "orders.product": "product/service, item product/service, product title, product variant, nama barang jasa, "
    "nama brg, brg, item description, product description, description, deskripsi, descripcion, concepto",
    "product_code": "inventory item code, internal reference, product internal reference, barcode, part number, "
    "product ref, kode brg, referensi internal, referencia interna",
    "orders.quantity": "ordered quantity, ordered qty, ordered, product uom qty, total quantity, total qty, qnty, "
    "kts, jml, banyaknya, jumlah barang, jumlah produk, cant, cantidad pedida",
    "unit": "uom, unit, unit of measure, usage unit, satuan, unidad, unidad medida, udm",
    "unit_weight": "unit weight, weight per unit, weight each, weight per item, weight per piece, weight/unit, "
    "item weight, product weight, berat satuan, berat per unit, berat per item, berat produk, peso unitario, "
    "peso por unidad, peso unidad",
    "unit_volume": "unit volume, volume per unit, volume each, volume per item, volume/unit, item volume, "
    "volume satuan, volumen unitario, volumen por unidad",
    "vehicles.volume_m3": "cubicaje, kubikasi",
    "service_minutes": "t descarga, t servicio",
    "needs.quantity": "need, needed, required, cant, jml, kebutuhan, jumlah kebutuhan, necesidad, cantidad requerida",
    "products.name": "description, deskripsi, descripcion",
    "products.code": "number, no, internal reference, part number, referencia, referencia interna",
    "products.weight_kg": "unit weight, weight per unit, weight each, berat satuan, peso unitario",
    "products.volume_m3": "unit volume, volume per unit, volume satuan, volumen unitario",
    "stock": "on hand, quantity on hand, stok, persediaan, existencias, inventario",
    "safety_stock": "stok pengaman, stock seguridad",
    "days": "day, weekday, weekdays, day of week, delivery days, hari, hari kirim, dia, dias, dia semana",
    "from_date": "start date, valid from, mulai, dari tanggal, tanggal mulai, desde, fecha inicio",
    "until_date": "end date, to date, valid until, sampai, sampai tanggal, tanggal selesai, hasta, fecha fin",
    "availability.date": "start date, mulai, dari, dari tanggal, desde, fecha inicio",
    "availability.count": "available, quantity, jumlah, tersedia, cantidad, disponibles",
    "ends_at": "ends in, finishes at, end depot, berakhir di, termina en",
    "supplier_code": "supplier sku, vendor sku, supplier item code, supplier part number, their code, "
    "catalogue number, part number, kode barang pemasok, codigo articulo proveedor, referencia proveedor, "
    "vendor code, vendor item, your code, kode pemasok, codigo proveedor",
    "price_per": "per, price unit, price basis, unit, uom, unit of measure, harga per, satuan, precio por, unidad, "
    "unidad medida",
    "quotes.product": "description, item description, product description, material, deskripsi, uraian, descripcion",
    "quotes.unit_price": "cost, unit cost, net price, list price, quoted price, rate, harga beli, harga jual, costo, "
    "price ex vat, price excl vat, price ex gst, precio sin iva, precio neto, harga sebelum ppn, harga netto",
    "quotes.from_quantity": "from quantity, from qty, qty from, quantity from, break, price break, quantity break, "
    "tier, quantity range, mulai jumlah, jumlah mulai, desde cantidad, cantidad desde, escala",
    "quotes.pack_size": "case size, units per case, pack qty, case qty, isi, isi per dus, unidades por paquete, "
    "isi/dus, isi/karton, isi per karton, pcs/ctn, units/case, qty per case, uds/caja, piezas por caja",
    "quotes.min_quantity": "min order, min order qty, minimum order quantity, min pembelian, minimal order, minimo",
    "quotes.max_quantity": "to qty, qty to, quantity to, maksimal, maximo",
    "line_discount": "diskon, descuento, dto",
    "offer": "packaging, kemasan, presentacion",
    "valid_from": "berlaku mulai, berlaku dari, valido desde",
    "min_order_value": "minimum order value, minimum spend, nilai pesanan minimum, importe minimo, compra minima",
    "truck_capacity": "kapasitas truk, capacidad camion",
    "payment_terms": "terms, syarat pembayaran, termin, condiciones pago",
    "tax": "vat, gst, ppn, pajak, iva, impuesto",
    "duty": "bea masuk, arancel",
}

# Headings that may as well stand over a count of the rows.
COUNTER_WORDS = "id, no, nr, num, number, nomor, numero"

# A web shop's word for its customer, and another system's for the clerk.
USER_WORDS = "username, user, nama pengguna, pengguna, usuario, nombre de usuario"

# Headings that may stand over positions, addresses or the names of places.
PLACE_WORDS = "location, place, lokasi, tempat, ubicacion, lugar, destination, tujuan"
# With one of DELIVERY_WORDS or alone, over dates, these also head the day of delivery: "Required by", "Jadwal".
WANTED_WORDS = "needed, wanted, entregar, enviar, dikirim, diantar, jadwal, eta"
LINKING_WORDS = "by, on, for, at, pada, el, para, f, date, tanggal, tgl, fecha"
