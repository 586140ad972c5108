"""`velia analyse` on one synthetic rebound, written in the layouts of tracking programs, Excel and MATLAB."""
import datetime
import json
import random
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io

from known_rebound import CONTACT, SPEED, analyse, assert_known_metrics, video, plain, table

RATE = ["--frame-rate", "10000"]
MM = ["--height-unit", "mm"]
IMAGE = ["--height-unit", "px", "--pixel-size", "10 um", "--downward", "--surface", "400"]
# Frames, times in ms and heights in mm. The other sphere has another restitution, so a wrong choice shows.
BALL = [(n, 1e3 * t, 1e3 * z) for n, (t, z) in enumerate(video())]
OTHER = [(n, 1e3 * t, 1e3 * z) for n, (t, z) in enumerate(video(restitution=0.3))]
CLEAN = table("t (ms),z (mm)", plain)


def lines(row, points=BALL):
    return "".join(row(*point) + "\n" for point in points)


def pairs(row):
    return "".join(row(n, t, other, z) + "\n" for (n, t, z), (_, _, other) in zip(BALL, OTHER))


def pixel(z):
    return f"{400 - 100 * z:.4f}"


def shuffled(text):
    rows = text.splitlines(keepends=True)
    random.Random(1).shuffle(rows)
    return "".join(rows)


def kinovea(row, titles=("", "")):
    tracks = f"{titles[0]}{lines(row, OTHER)}\n\n{titles[1]}{lines(row)}"
    return "#Kinovea Trajectory data export\n#T X Y\n" + tracks


def spots(track, points):
    return lines(lambda n, t, z: f"ID{n},{n},{track},9.5,320.0,{pixel(z)},0.0,{n}.0,{n}", points)


def trackmate(rows):
    return ("LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
            + "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n" * 2
            + ",,,(quality),(pixel),(pixel),(pixel),(sec),\n" + shuffled(rows))


def hidden(n, text, mark="NaN"):
    return mark if 58 < n < 80 else text


OLD_KINOVEA = kinovea(lambda n, t, z: f"0:00:{n // 30:02}:{n % 30 * 10 // 3:02} 866.00 {z:.6f} ")
NEW_KINOVEA = kinovea(
    lambda n, t, z: f"{'- ' * (n < 60)}{abs(t - 6) / 1e3:.4f} 24,24 " + f"{z:.6f} ".replace(".", ","),
    ("\n# dust 2\n", "# ball\n"))
TRACKMATE = trackmate(spots(0, OTHER) + spots(7, BALL) + spots("", OTHER[:20]))
BROKEN = trackmate(spots(3, BALL[:58]) + spots(4, BALL[80:]))
LOGGER_PRO = (",".join(f'"VideoAnalysis: {name}"' for name in [
    "Time (s)", "X (mm)", "Y (mm)", "X Velocity (mm/s)", "Y Velocity (mm/s)", "X Ball (mm)", "Y Ball (mm)"])
    + "\n" + pairs(lambda n, t, other, z: f"{t / 1e3:.4f},1,{other:.6f},0,0,1,{z:.6f}"))
DLTDV = "pt1_cam1_X,pt1_cam1_Y\n" + lines(lambda n, t, z: hidden(n, f"435.7,{pixel(z)}", "NaN,NaN"))
MATRIX = lines(plain)
STACKED = "".join(f"{name}\nt\tx\ty\nms\tmm\tmm\n" + lines(lambda n, t, z: f"{t:.4f}\t1\t{z:.6f}", points)
                  for name, points in [("mass A", OTHER), ("mass B", BALL)])

# The table, its flags, and the start of the one warning that it earns.
LAYOUTS = {
    "Kinovea in slow motion": (OLD_KINOVEA, [*MM, *RATE, "--time-column", "none", "--track", 2], ""),
    "Kinovea with named tracks": (NEW_KINOVEA, [*MM, "--track", "Ball"], ""),
    "Kinovea's clock": (
        kinovea(lambda n, t, z: f"0:{'00:59' if n < 100 else '01:00'}:{(n + 9900) % 10000:04} 1 {z:.6f}"),
        [*MM, "--track", 2], ""),
    "TrackMate": (TRACKMATE, [*RATE, *IMAGE[2:], "--track", 7], ""),
    "TrackMate by its keys": (TRACKMATE, [*RATE, *IMAGE, "--track", 7, "--time-column", "FRAME",
                                          "--height-column", "POSITION_Y"], ""),
    "a track in two parts": (BROKEN, [*RATE, *IMAGE], "the tracks"),
    "two parts that are named": (BROKEN, [*RATE, *IMAGE, "--track", 3, "--track", 4], ""),
    "ImageJ's YM": (table(" ,XM,YM,Height,Slice", lambda n, t, z: f"{n},3,{pixel(z)},166,{n + 1}"),
                    [*RATE, *IMAGE], ""),
    "ImageJ's Y": (table(" ,X,Y,Width,Height", lambda n, t, z: f"{n},3,{pixel(z)},166,166"),
                   [*RATE, *IMAGE], "found no column of time"),
    "DLTdv": (DLTDV, [*RATE, *IMAGE], ""),
    "DLTdv with two points": (
        "pt1_cam1_X,pt1_cam1_Y,pt2_cam1_X,pt2_cam1_Y\n" + lines(lambda n, t, z: f"NaN,NaN,1,{pixel(z)}"),
        [*RATE, *IMAGE, "--track", "pt2 cam1"], ""),
    "Logger Pro": (LOGGER_PRO, ["--track", "ball"], ""),
    "Logger Pro by a column": (LOGGER_PRO, ["--height-column", "Y Ball"], ""),
    "Logger Pro's runs": (
        "Run 1: Time (s),Run 1: Y (mm),Run 2: Time (ms),Run 2: Y (mm)\n"
        + pairs(lambda n, t, other, z: f"{n},{other:.6f},{plain(n, t, z)}"), ["--track", "Run 2"], ""),
    "Phantom": ("POSITION,2,D:\\a, b.cine,mm,828,797,0.14,\n  ImageNr.,  TimeFromTrig.,  X0,  Y0,  X1,  Y1,"
                "  Absolute Time,\n"
                + lines(lambda n, t, z: f"{n:8}, {t / 1e3:12.9f},    ,    , -89.3, {z:10.6f},Wed Jul  2,"),
                ["--track", 1], ""),
    "DeepLabCut": ("scorer,net,net,net,net\nbodyparts,dust,dust,ball,ball\ncoords,x,y,x,y\n"
                   + pairs(lambda n, t, other, z: f"{n},1,{pixel(other)},1,{pixel(z)}"),
                   [*RATE, *IMAGE, "--track", "ball"], ""),
    "masses side by side": ("mass A\t\tmass B\nt (ms)\ty (mm)\tt (ms)\ty (mm)\n"
                            + pairs(lambda n, t, other, z: f"{n}\t{other:.6f}\t{t:.4f}\t{z:.6f}"),
                            ["--track", "mass B"], ""),
    "masses below one another": (STACKED, ["--track", "mass B"], ""),
    "tracks with nothing between": ("t (ms),z (mm)\n" + lines(plain, OTHER) + MATRIX, ["--track", 2], ""),
    "a long wait for the sphere": ("t (ms),z (mm)\n" + "".join(f"{n},\n" for n in range(-1500, 0)) + MATRIX,
                                   [], ""),
    "rows in any order": ("t (ms),z (mm)\n" + shuffled(MATRIX), [], "the time goes back at line"),
    "a timetable": (table("Time,Var1", lambda n, t, z: f"{t / 1e3:.4f} sec,{z:.6f}"),
                    [*MM, "--height-column", "Var1"], ""),
    "a timetable of dates": (
        table("Time,z_mm", lambda n, t, z: f"02-Mar-2021 12:30:{7 + t / 1e3:07.4f},{z:.6f}"), [], ""),
    "units in the cells": (table("t,z", lambda n, t, z: f"{t:.4f} ms,{z:.6f}mm"), [], ""),
    "writematrix": (MATRIX, [*MM, "--time-unit", "ms"], ""),
    "a matrix with a title": ("A ball,,\n" + MATRIX.replace("\n", ",\n"), [*MM, "--time-unit", "ms"], ""),
    "save -ascii": (lines(lambda n, t, z: f"   {t:.7e}   1.0e+00  {z: .7e}"),
                    [*MM, "--time-unit", "ms", "--height-column", 3], ""),
    "one column": (lines(lambda n, t, z: hidden(n, f"{z:.6f}", "")), [*MM, *RATE], ""),
    "one column with commas": (table("z (mm)", lambda n, t, z: f"{z:.6f}".replace(".", ",")), RATE, ""),
    "a frame rate that is not used": (CLEAN, ["--frame-rate", "25"], "--frame-rate was not used"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_metrics(velia, tmp_path, layout):
    content, flags, warning = LAYOUTS[layout]
    [result] = json.loads(analyse(velia, tmp_path, content, *flags, "--json").stdout)
    assert_known_metrics(result)
    assert [text[:len(warning)] for text in result["warnings"]] == [warning] * bool(warning)


@pytest.mark.parametrize("rate, form", [(3000, ".4f"), (4700, ".2E")])
def test_rounded_times_are_evenly_spaced_again(velia, tmp_path, rate, form):
    content = table("t (s),z (mm)", lambda n, t, z: f"{t / 1e3:{form}},{z:.6f}" * (n % 50 != 45), rate=rate)
    [result] = json.loads(analyse(velia, tmp_path, content, "--json").stdout)
    # Rounding by 0.03 ms in 150 rows over 50 ms leaves the frame rate uncertain by 2e-4.
    assert result["impact_speed_m_s"] == pytest.approx(SPEED, rel=6e-4)
    assert result["contact_time_s"] == pytest.approx(CONTACT, rel=6e-4)
    assert not result["left_out"] and "the times are rounded" in result["warnings"][0]


def test_times_that_are_really_uneven_are_kept(velia, tmp_path):
    content = table("t (ms),z (mm)", lambda n, t, z: plain(n, t, z) * (n * n % 47 < 4), rate=1e5)
    [result] = json.loads(analyse(velia, tmp_path, content, "--json").stdout)
    assert_known_metrics(result)


QUESTIONS = {
    '2 tracks: "1", "2"; choose one with --track': (OLD_KINOVEA, MM),
    '2 tracks: "dust 2", "ball"': (NEW_KINOVEA, MM),
    '2 tracks: "mass A", "mass B"': (STACKED, []),
    'no track is named "5"; --track can be': (TRACKMATE, ["--track", 5]),
    "with another height": (TRACKMATE, ["--track", 0, "--track", 7]),
    '2 tracks side by side: "1", "Ball"': (LOGGER_PRO, []),
    "give --frame-rate if each row is a frame": (DLTDV, IMAGE),
    "2 columns and no header": (MATRIX, [*MM, *RATE]),
    "transpose it": ("\n".join(",".join(map(str, row)) for row in zip(*BALL)), []),
    'seems to be "Slice,BY,Height"': (table("Slice,BY,Height", lambda n, t, z: f"{n},1,{z}"), [*RATE, *MM]),
    'line 3: "0.1 s" is not in the unit': ("t,z (mm)\n5 ms,1\n0.1 s,2\n", []),
    "contradicts its cells": (table("t (s),z (mm)", lambda n, t, z: f"{t} ms,{z}"), []),
    "no sheet": (CLEAN, ["--sheet", "a"]),
    "old .xls": (b"\xd0\xcf\x11\xe0" + bytes(600), []),
    "if it is a video": (b"\0\0\0\x18ftypmp42", []),
    "line 2 is longer than the limit": ("t,z\n" + "," * 2**21, []),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_what_is_unclear_is_asked(velia, tmp_path, question):
    content, flags = QUESTIONS[question]
    assert question in analyse(velia, tmp_path, content, *flags, status=2).stderr


def measured(velia, *arguments):
    [result] = json.loads(velia("analyse", *arguments, "--json").stdout)
    assert_known_metrics(result)
    return result


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Filmed on", datetime.datetime(2021, 3, 2)])
    for name, points in sheets.items():
        sheet = book.create_sheet(name)
        for row in [['the 2" tank'], [], [None, "Time", "Height"], [None, "ms", "mm"]]:
            sheet.append(row)
        for n, t, z in points:
            sheet.append([None, round(t, 3), "#N/A" if n == 70 else f"{z:.6f}" if n == 9 else z + (n == 20)])
    book.save(path)


def test_a_workbook(velia, tmp_path):
    save_workbook(tmp_path / "one.xlsx", ball=BALL)
    result = measured(velia, "one.xlsx")
    assert result["sheet"] == "ball" and [point["line"] for point in result["left_out"]] == [25]
    save_workbook(tmp_path / "two.xlsx", other=OTHER, ball=BALL)
    assert '"other", "ball"; choose one with --sheet' in velia("analyse", "two.xlsx", status=2).stderr
    measured(velia, "two.xlsx", "--sheet", "Ball")


@pytest.mark.parametrize("start, style", [(-0.003, "mm:ss.000"), (44257.52 * 86400, "yyyy-mm-dd hh:mm:ss")])
def test_a_workbooks_times_keep_every_digit(velia, tmp_path, start, style):
    book = openpyxl.Workbook()
    book.active.append(["time", "z (mm)"])
    for n, t, z in BALL:
        book.active.append([(start + t / 1e3) / 86400, z])
        book.active.cell(n + 2, 1).number_format = style
    book.save(tmp_path / "a.xlsx")
    [result] = json.loads(velia("analyse", "a.xlsx", "--json").stdout)
    # Sixteen digits of a date are 1 us, and the fits average that down.
    assert result["contact_time_s"] == pytest.approx(CONTACT, rel=1e-5)
    assert result["impact_speed_m_s"] == pytest.approx(SPEED, rel=1e-4) and not result["warnings"]


TIME, HEIGHT = np.array(BALL)[:, 1:].T


@pytest.mark.parametrize("version, variables, flags", [
    ("5", {"t_ms": TIME, "z_mm": HEIGHT[:, None], "fps": 1e4, "note": "a ball"}, []),
    ("5", {"dust": {"t": TIME, "y": 0 * HEIGHT}, "ball": {"t": TIME, "xy": np.c_[TIME, HEIGHT]}},
     [*MM, "--time-unit", "ms", "--sheet", "ball", "--height-column", "xy_2"]),
    ("5", {"frames": np.rec.fromarrays([TIME, HEIGHT], names="t_ms,y_mm")}, []),
    ("5", {"track": np.c_[TIME, HEIGHT], "found": TIME > 1, "spectrum": 1j + TIME, "fit": {"used": TIME > 1}},
     [*MM, "--time-unit", "ms"]),
    ("4", {"track": np.array([TIME, HEIGHT])}, [*MM, "--time-unit", "ms"]),
])
def test_a_mat_file(velia, tmp_path, version, variables, flags):
    scipy.io.savemat(tmp_path / "a.mat", variables, format=version, do_compression=True)
    measured(velia, "a.mat", *flags)


def save_mat73(path, **variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, (values, attributes) in variables.items():
            file.create_dataset(name, data=values[None, :]).attrs.update(attributes)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def test_a_mat_file_of_version_7_3(velia, tmp_path):
    double = {"MATLAB_class": np.bytes_("double")}
    save_mat73(tmp_path / "a.mat", t_ms=(TIME, double), z_mm=(HEIGHT + (np.arange(500) == 20), double))
    assert [point["line"] for point in measured(velia, "a.mat")["left_out"]] == [21]
    save_mat73(tmp_path / "b.mat", T=(np.arange(6), {"MATLAB_object_decode": 3}))
    assert "writetimetable" in velia("analyse", "b.mat", status=2).stderr


def test_a_damaged_file_is_named(velia, tmp_path):
    save_workbook(tmp_path / "a.xlsx", ball=BALL)
    scipy.io.savemat(tmp_path / "a.mat", {"t": TIME})
    for path in tmp_path / "a.xlsx", tmp_path / "a.mat":
        path.write_bytes(path.read_bytes()[:3000])
        assert f"{path.name}: is damaged or cut short" in velia("analyse", path.name, status=2).stderr


@pytest.mark.parametrize("start, limit", [(CLEAN.encode(), 1024), (b"PK\3\4", 128), (b"MATLAB 5.0", 128)],
                         ids=["text", "workbook", "MAT-file"])
def test_a_file_past_the_limit_is_refused_unread(velia, tmp_path, start, limit):
    with open(tmp_path / "large", "wb") as file:
        file.write(start)
        file.truncate((limit << 20) + 1)
    assert f"limit of {limit} MiB" in velia("analyse", "large", status=2).stderr


def test_a_workbook_that_unpacks_past_the_limit_is_refused(velia, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = 1 << 30
    assert "limit of 256 MiB" in velia("analyse", "a.xlsx", status=2).stderr
