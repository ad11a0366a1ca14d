from sites.importing import services
from sites.stations.services.inventory import current_stations

HEADER = "name,licensee,frequency_mhz,power_w,east_ft,north_ft,height_ft\n"
NEW = f"{HEADER}E,Alpha Air,129.0,10,500,500,40\nF,Foxtrot Freight,129.5,10,900,500,40\n"


def preview(user, text, airport="EX1", **options):
    data = text.encode() if isinstance(text, str) else text
    return services.start_import(user, "stations.csv", data, {"airport": airport, **options})


def imported(user, text, airport="EX1", **options):
    job = services.apply(preview(user, text, airport, **options))
    assert job.stage == "applied", job.error
    return job


def counts(job):
    return {name: count for name, count in job.counts.items() if count}


def stations(airport):
    return {record.name: record for record in current_stations(airport)}
