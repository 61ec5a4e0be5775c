"""Writes the rasters and polygons in this folder with GDAL."""

import os

import numpy as np
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
os.chdir(os.path.dirname(os.path.abspath(__file__)))

# 20 by 18 cells of 100 m. The cell k, by rows, holds k / 4 - 30, but the first tile of 16 by 16 has no data.
VALUES = np.arange(360.0).reshape(18, 20) / 4 - 30
IS_MISSING = np.zeros((18, 20), dtype=bool)
IS_MISSING[:16, :16] = True
TILES = ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"]


def system(code):
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(code)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def raster(name, kind, missing, options, scale=1, offset=0, bands=1):
    file = gdal.GetDriverByName("GTiff").Create(f"{name}.tif", 20, 18, bands, kind, options)
    file.SetGeoTransform([500000, 100, 0, 5001800, 0, -100])
    file.SetSpatialRef(system(32633))
    band = file.GetRasterBand(1)
    band.SetNoDataValue(missing)
    if scale != 1:
        band.SetScale(scale)
        band.SetOffset(offset)
    band.WriteArray(np.where(IS_MISSING, missing, (VALUES - offset) / scale))
    for other in range(2, bands + 1):
        file.GetRasterBand(other).Fill(other)


def polygons(path, driver, layer, code, shapes, options=()):
    maker = ogr.GetDriverByName(driver)
    file = maker.Open(path, 1) if driver == "GPKG" and os.path.exists(path) else maker.CreateDataSource(path)
    table = file.CreateLayer(layer, system(code), ogr.wkbPolygon, list(options))
    table.CreateField(ogr.FieldDefn(layer, ogr.OFTString))
    table.CreateField(ogr.FieldDefn("number", ogr.OFTReal))
    for number, (name, shape) in enumerate(shapes.items(), 101):
        feature = ogr.Feature(table.GetLayerDefn())
        feature[layer] = name
        feature["number"] = number
        feature.SetGeometry(shape)
        table.CreateFeature(feature)


def square(left, bottom, side=600):
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    return ogr.CreateGeometryFromWkt(f"POLYGON(({','.join(f'{left + x} {bottom + y}' for x, y in corners)}))")


def moved(shape, code):
    copy = shape.Clone()
    copy.Transform(osr.CoordinateTransformation(system(32633), system(code)))
    return copy


for old in set(os.listdir()) - {"make.py"}:
    os.remove(old)

raster("scaled", gdal.GDT_Int16, -1, ["COMPRESS=LZW", "PREDICTOR=2", "BLOCKYSIZE=5"], scale=0.25, offset=-50)
raster("zstd", gdal.GDT_Float32, -np.inf, ["COMPRESS=ZSTD", "PREDICTOR=3", *TILES])
raster("doubles", gdal.GDT_Float64, -9999, ["COMPRESS=DEFLATE", "PREDICTOR=2", "ENDIANNESS=BIG"])
raster("sparse", gdal.GDT_Float32, -3.4e38, ["SPARSE_OK=TRUE", "BIGTIFF=YES", *TILES])
raster("bands", gdal.GDT_Float32, np.nan, ["COMPRESS=DEFLATE", "PREDICTOR=3", "INTERLEAVE=PIXEL"], bands=3)
raster("lzma", gdal.GDT_Float32, np.nan, ["COMPRESS=LZMA"])

# A chain of three squares, each over 6 by 6 cells of the rasters.
SQUARES = {name: square(500100 + 600 * k, 5000100) for k, name in enumerate(["Тула", "Орёл", "Псков"])}
polygons("ed50.shp", "ESRI Shapefile", "town", 23033, {k: moved(v, 23033) for k, v in SQUARES.items()}, ["ENCODING=CP1251"])
polygons("layers.gpkg", "GPKG", "town", 4326, {k: moved(v, 4326) for k, v in SQUARES.items()}, ["SPATIAL_INDEX=NO"])
polygons("layers.gpkg", "GPKG", "county", 32633, {"all": square(500000, 5000000, 2000)}, ["SPATIAL_INDEX=NO"])
