BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('v3.2.0.a');
CREATE TABLE studies (
	study_id INTEGER NOT NULL, 
	study_name VARCHAR(512) NOT NULL, 
	PRIMARY KEY (study_id)
);
INSERT INTO "studies" VALUES(1,'routeloom');
CREATE TABLE study_directions (
	study_direction_id INTEGER NOT NULL, 
	direction VARCHAR(8) NOT NULL, 
	study_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	PRIMARY KEY (study_direction_id), 
	UNIQUE (study_id, objective), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_directions" VALUES(1,'MINIMIZE',1,0);
CREATE TABLE study_system_attributes (
	study_system_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_system_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
CREATE TABLE study_user_attributes (
	study_user_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_user_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_user_attributes" VALUES(1,1,'routeloom','{"format": 1, "recipe": {"format": 1, "algorithm": {"name": "dial", "x": 0.9, "knob": {"name": "plain"}, "noise": 0, "deaf": false, "below": 0.0, "mishap": "raise", "pause": 0.0, "diary": ""}, "stopping": {"name": "budget"}}, "space": {"algorithm.name": "dial", "algorithm.x": "0 to 1", "algorithm.knob": "plain | fine", "algorithm.knob[plain].name": "plain", "algorithm.knob[fine].name": "fine", "algorithm.knob[fine].turns": "0 to 6", "algorithm.noise": "0", "algorithm.deaf": "false", "algorithm.below": "0", "algorithm.mishap": "raise", "algorithm.pause": "0", "algorithm.diary": "", "stopping.name": "budget", "stopping.seconds": "none"}, "problems": [["p0", "c7082acf3693917bc99a"], ["p2", "3bc246cb045e189d27e4"], ["p3", "e61487c5fa37801b7030"], ["p5", "183c20892fcfcaa60793"], ["p6", "507d808a746e1861fefa"], ["p8", "507c7e1923cd52d775a3"]], "held_out": [["p1", "61b96ceff5859a36f622"], ["p4", "7c91b7af0e5d5ada76ca"], ["p7", "4bf7affa67ba6ffaceba"]], "seeds": [1], "time_limit": 60, "iterations": null, "versions": {"Routeloom": "0.1.0"}}');
INSERT INTO "study_user_attributes" VALUES(2,1,'routeloom:owner','"8e07305d3a254996a1fba72f23287e65"');
INSERT INTO "study_user_attributes" VALUES(3,1,'routeloom:comparison:2','{"61b96ceff5859a36f622 2 winner": {"cost": 222.47213595499957, "missing": 0, "seconds": 0.033387448999292246, "error": null}, "61b96ceff5859a36f622 2 start": {"cost": 254.47213595499957, "missing": 0, "seconds": 0.02472846099999515, "error": null}, "7c91b7af0e5d5ada76ca 2 start": {"cost": 266.1980390271856, "missing": 0, "seconds": 0.03774165099957827, "error": null}, "7c91b7af0e5d5ada76ca 2 winner": {"cost": 234.19803902718556, "missing": 0, "seconds": 0.032727108000017324, "error": null}, "4bf7affa67ba6ffaceba 2 winner": {"cost": 246.1245154965971, "missing": 0, "seconds": 0.03411360900008731, "error": null}, "4bf7affa67ba6ffaceba 2 start": {"cost": 278.1245154965971, "missing": 0, "seconds": 0.030260319000262825, "error": null}, "61b96ceff5859a36f622 3 start": {"cost": 254.47213595499957, "missing": 0, "seconds": 0.03400076000025365, "error": null}, "61b96ceff5859a36f622 3 winner": {"cost": 222.47213595499957, "missing": 0, "seconds": 0.033745235000424145, "error": null}, "7c91b7af0e5d5ada76ca 3 winner": {"cost": 234.19803902718556, "missing": 0, "seconds": 0.034952879000684334, "error": null}, "7c91b7af0e5d5ada76ca 3 start": {"cost": 266.1980390271856, "missing": 0, "seconds": 0.03421904800006814, "error": null}, "4bf7affa67ba6ffaceba 3 start": {"cost": 278.1245154965971, "missing": 0, "seconds": 0.030392778999612347, "error": null}, "4bf7affa67ba6ffaceba 3 winner": {"cost": 246.1245154965971, "missing": 0, "seconds": 0.033525735000239365, "error": null}, "61b96ceff5859a36f622 4 winner": {"cost": 222.47213595499957, "missing": 0, "seconds": 0.023908778999611968, "error": null}, "61b96ceff5859a36f622 4 start": {"cost": 254.47213595499957, "missing": 0, "seconds": 0.03470172299967089, "error": null}, "7c91b7af0e5d5ada76ca 4 start": {"cost": 266.1980390271856, "missing": 0, "seconds": 0.024559566999414528, "error": null}, "7c91b7af0e5d5ada76ca 4 winner": {"cost": 234.19803902718556, "missing": 0, "seconds": 0.030381592999674467, "error": null}, "4bf7affa67ba6ffaceba 4 winner": {"cost": 246.1245154965971, "missing": 0, "seconds": 0.03353816500020912, "error": null}, "4bf7affa67ba6ffaceba 4 start": {"cost": 278.1245154965971, "missing": 0, "seconds": 0.03687011000010898, "error": null}, "61b96ceff5859a36f622 5 start": {"cost": 254.47213595499957, "missing": 0, "seconds": 0.04306577699981062, "error": null}, "61b96ceff5859a36f622 5 winner": {"cost": 222.47213595499957, "missing": 0, "seconds": 0.050022268000248005, "error": null}, "7c91b7af0e5d5ada76ca 5 winner": {"cost": 234.19803902718556, "missing": 0, "seconds": 0.03691369600028338, "error": null}, "7c91b7af0e5d5ada76ca 5 start": {"cost": 266.1980390271856, "missing": 0, "seconds": 0.04077422500040484, "error": null}, "4bf7affa67ba6ffaceba 5 start": {"cost": 278.1245154965971, "missing": 0, "seconds": 0.03728064599999925, "error": null}, "4bf7affa67ba6ffaceba 5 winner": {"cost": 246.1245154965971, "missing": 0, "seconds": 0.034135332999994716, "error": null}}');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
CREATE TABLE trial_intermediate_values (
	trial_intermediate_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	intermediate_value FLOAT, 
	intermediate_value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_intermediate_value_id), 
	UNIQUE (trial_id, step), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_intermediate_values" VALUES(1,1,0,1.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(2,1,1,1.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(3,1,2,1.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(4,1,3,1.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(5,1,4,1.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(6,1,5,1.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(7,2,1,1.01548439711834515009e+00,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(8,2,2,1.01525284190347342416e+00,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(9,2,4,1.01459097117960062028e+00,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(10,2,5,1.01417882768560296824e+00,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(11,3,0,8.7242275380499345605e-01,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(12,3,1,8.76124823053239354386e-01,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(13,3,4,8.83272230563195703822e-01,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(14,3,5,8.86569378515176920174e-01,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(15,3,3,8.81554095427895201275e-01,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(16,3,2,8.77977264772212162569e-01,'FINITE');
CREATE TABLE trial_params (
	param_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	param_name VARCHAR(512), 
	param_value FLOAT, 
	distribution_json TEXT, 
	PRIMARY KEY (param_id), 
	UNIQUE (trial_id, param_name), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_params" VALUES(1,1,'algorithm.x',0.9,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(2,1,'algorithm.knob',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": ["plain", "fine"]}}');
INSERT INTO "trial_params" VALUES(3,2,'algorithm.x',9.80854798996175447634e-01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(4,2,'algorithm.knob',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": ["plain", "fine"]}}');
INSERT INTO "trial_params" VALUES(5,3,'algorithm.x',1.35071286464086948164e-01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(6,3,'algorithm.knob',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": ["plain", "fine"]}}');
CREATE TABLE trial_system_attributes (
	trial_system_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_system_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
CREATE TABLE trial_user_attributes (
	trial_user_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_user_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_user_attributes" VALUES(1,1,'recipe','{"format": 1, "algorithm": {"name": "dial", "x": 0.9, "knob": {"name": "plain"}, "noise": 0, "deaf": false, "below": 0.0, "mishap": "raise", "pause": 0.0, "diary": ""}, "stopping": {"name": "budget"}}');
INSERT INTO "trial_user_attributes" VALUES(2,1,'results','{"0": [250.82842712474618, 0], "1": [258.32455532033674, 0], "2": [262.2462112512353, 0], "3": [270.16552506059645, 0], "4": [274.14213562373095, 0], "5": [282.1107702762748, 0]}');
INSERT INTO "trial_user_attributes" VALUES(3,1,'runs','6');
INSERT INTO "trial_user_attributes" VALUES(4,2,'recipe','{"format": 1, "algorithm": {"name": "dial", "x": 0.9808547989961754, "knob": {"name": "plain"}, "noise": 0, "deaf": false, "below": 0.0, "mishap": "raise", "pause": 0.0, "diary": ""}, "stopping": {"name": "budget"}}');
INSERT INTO "trial_user_attributes" VALUES(5,2,'runs','4');
INSERT INTO "trial_user_attributes" VALUES(6,3,'recipe','{"format": 1, "algorithm": {"name": "dial", "x": 0.13507128646408695, "knob": {"name": "plain"}, "noise": 0, "deaf": false, "below": 0.0, "mishap": "raise", "pause": 0.0, "diary": ""}, "stopping": {"name": "budget"}}');
INSERT INTO "trial_user_attributes" VALUES(7,3,'runs','6');
CREATE TABLE trial_values (
	trial_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	value FLOAT, 
	value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_value_id), 
	UNIQUE (trial_id, objective), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_values" VALUES(1,1,0,1.0,'FINITE');
INSERT INTO "trial_values" VALUES(2,2,0,1.01417882768560296824e+00,'FINITE');
INSERT INTO "trial_values" VALUES(3,3,0,8.79653424356118818216e-01,'FINITE');
CREATE TABLE trials (
	trial_id INTEGER NOT NULL, 
	number INTEGER, 
	study_id INTEGER, 
	state VARCHAR(8) NOT NULL, 
	datetime_start DATETIME, 
	datetime_complete DATETIME, 
	PRIMARY KEY (trial_id), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "trials" VALUES(1,0,1,'COMPLETE','2026-12-21 12:59:58.260167','2026-12-21 13:00:02.825612');
INSERT INTO "trials" VALUES(2,1,1,'PRUNED','2026-12-21 13:00:02.956268','2026-12-21 13:00:07.756053');
INSERT INTO "trials" VALUES(3,2,1,'COMPLETE','2026-12-21 13:00:07.848003','2026-12-21 13:00:09.046136');
CREATE TABLE version_info (
	version_info_id INTEGER NOT NULL, 
	schema_version INTEGER, 
	library_version VARCHAR(256), 
	PRIMARY KEY (version_info_id), 
	CHECK (version_info_id=1)
);
INSERT INTO "version_info" VALUES(1,12,'5.1.0');
CREATE UNIQUE INDEX ix_studies_study_name ON studies (study_name);
CREATE INDEX ix_trials_study_id ON trials (study_id);
COMMIT;
