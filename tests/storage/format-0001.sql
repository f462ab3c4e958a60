-- A project as the first format wrote it. Never regenerate this: it stands for users' files.
PRAGMA application_id = 1263881799;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE depots (
	id INTEGER NOT NULL,
	name TEXT NOT NULL,
	address TEXT,
	latitude TEXT,
	longitude TEXT,
	x_km TEXT,
	y_km TEXT,
	reload_minutes TEXT,
	opens FLOAT,
	closes FLOAT,
	PRIMARY KEY (id),
	UNIQUE (name)
);
INSERT INTO "depots" VALUES(1,'North',NULL,NULL,NULL,NULL,NULL,NULL,360.0,NULL);
INSERT INTO "depots" VALUES(2,'South',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE distances (
	id INTEGER NOT NULL,
	origin_in_depots TEXT,
	origin_in_stores TEXT,
	destination_in_depots TEXT,
	destination_in_stores TEXT,
	km TEXT NOT NULL,
	minutes TEXT,
	PRIMARY KEY (id),
	FOREIGN KEY(origin_in_depots) REFERENCES depots (name) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(origin_in_stores) REFERENCES stores (name) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(destination_in_depots) REFERENCES depots (name) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(destination_in_stores) REFERENCES stores (name) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "distances" VALUES(1,'North',NULL,NULL,'Lane','2.6',NULL);
INSERT INTO "distances" VALUES(2,NULL,'Lane','South',NULL,'4','9');
CREATE TABLE orders (
	id INTEGER NOT NULL,
	date TEXT NOT NULL,
	store TEXT NOT NULL,
	product TEXT,
	quantity TEXT,
	volume_m3 TEXT,
	weight_kg TEXT,
	units TEXT,
	priority INTEGER,
	ready_at FLOAT,
	PRIMARY KEY (id),
	FOREIGN KEY(store) REFERENCES stores (name) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(product) REFERENCES products (name) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "orders" VALUES(1,'2027-01-11','Lane','Milk','3',NULL,NULL,NULL,0,510.5);
INSERT INTO "orders" VALUES(2,'2027-01-11','Zoë''s; DROP TABLE stores',NULL,'1',NULL,NULL,'2',-1,NULL);
CREATE TABLE products (
	id INTEGER NOT NULL,
	name TEXT NOT NULL,
	volume_m3 TEXT,
	weight_kg TEXT,
	units TEXT,
	temperature_class TEXT,
	PRIMARY KEY (id),
	UNIQUE (name)
);
INSERT INTO "products" VALUES(1,'Milk',NULL,'0.1',NULL,'chilled');
CREATE TABLE results (
	kind TEXT NOT NULL,
	name TEXT NOT NULL,
	saved_at TEXT NOT NULL,
	json TEXT NOT NULL,
	PRIMARY KEY (kind, name)
);
CREATE TABLE settings (
	setting TEXT NOT NULL,
	value TEXT NOT NULL,
	PRIMARY KEY (setting)
);
INSERT INTO "settings" VALUES('currency','EUR');
INSERT INTO "settings" VALUES('speed_kmh','32.5');
INSERT INTO "settings" VALUES('detour_factor','1.3');
INSERT INTO "settings" VALUES('split_orders','yes');
INSERT INTO "settings" VALUES('usual_cost','');
INSERT INTO "settings" VALUES('objective','cost');
INSERT INTO "settings" VALUES('travel_time_low','1');
INSERT INTO "settings" VALUES('travel_time_high','1');
INSERT INTO "settings" VALUES('cabin_of_each_class','no');
INSERT INTO "settings" VALUES('allow_surplus','no');
INSERT INTO "settings" VALUES('max_suppliers','');
INSERT INTO "settings" VALUES('max_share','');
INSERT INTO "settings" VALUES('feasibility_degree','0.35');
INSERT INTO "settings" VALUES('markup','');
INSERT INTO "settings" VALUES('demand_follows','retail_price');
CREATE TABLE stores (
	id INTEGER NOT NULL,
	name TEXT NOT NULL,
	code TEXT,
	address TEXT,
	latitude TEXT,
	longitude TEXT,
	x_km TEXT,
	y_km TEXT,
	service_minutes TEXT,
	cluster TEXT,
	notes TEXT,
	opens FLOAT,
	closes FLOAT,
	satisfied_until FLOAT,
	dissatisfied_from FLOAT,
	PRIMARY KEY (id),
	UNIQUE (name)
);
INSERT INTO "stores" VALUES(1,'Zoë''s; DROP TABLE stores','007',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "stores" VALUES(2,'Lane',NULL,NULL,'-36.1234567890123456789','1',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE stores_allowed_vehicles (
	owner INTEGER NOT NULL,
	position INTEGER NOT NULL,
	allowed_vehicles TEXT,
	PRIMARY KEY (owner, position),
	FOREIGN KEY(owner) REFERENCES stores (id) ON DELETE CASCADE,
	FOREIGN KEY(allowed_vehicles) REFERENCES vehicles (name) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "stores_allowed_vehicles" VALUES(1,0,'Van');
INSERT INTO "stores_allowed_vehicles" VALUES(1,1,'Truck');
INSERT INTO "stores_allowed_vehicles" VALUES(2,0,'Van');
CREATE TABLE vehicles (
	id INTEGER NOT NULL,
	name TEXT NOT NULL,
	depot TEXT,
	count INTEGER,
	max_trips INTEGER,
	returns_to_depot INTEGER,
	cabins INTEGER,
	volume_m3 TEXT,
	weight_kg TEXT,
	units TEXT,
	km_per_litre TEXT,
	fuel_price TEXT,
	cost_per_km TEXT,
	maintenance_cost TEXT,
	crew_cost TEXT,
	day_cost TEXT,
	cost_per_hour TEXT,
	max_hours TEXT,
	max_km TEXT,
	cabin_litres TEXT,
	compartments TEXT,
	height_m TEXT,
	gross_weight_kg TEXT,
	shift_start FLOAT,
	shift_end FLOAT,
	PRIMARY KEY (id),
	UNIQUE (name),
	FOREIGN KEY(depot) REFERENCES depots (name) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "vehicles" VALUES(1,'Van',NULL,1,1,0,NULL,'0.30',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "vehicles" VALUES(2,'Truck','South',0,1,1,NULL,NULL,NULL,NULL,'5','1E+3',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE INDEX ix_vehicles_depot ON vehicles (depot);
CREATE INDEX ix_stores_allowed_vehicles_allowed_vehicles ON stores_allowed_vehicles (allowed_vehicles);
CREATE INDEX ix_orders_product ON orders (product);
CREATE INDEX ix_orders_store ON orders (store);
CREATE INDEX ix_distances_origin_in_depots ON distances (origin_in_depots);
CREATE INDEX ix_distances_destination_in_stores ON distances (destination_in_stores);
CREATE INDEX ix_distances_origin_in_stores ON distances (origin_in_stores);
CREATE INDEX ix_distances_destination_in_depots ON distances (destination_in_depots);
COMMIT;
